import java.io.*;
import java.util.*;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.*;
import org.semanticweb.owlapi.model.*;

/** Usage: Convert FOLDER FILE... Saves each file in five syntaxes, as Protégé would. */
public class Convert {
    public static void main(String[] arguments) throws Exception {
        Map<String, OWLDocumentFormat> formats = Map.of(
            "rdf", new RDFXMLDocumentFormat(), "ttl", new TurtleDocumentFormat(), "owx", new OWLXMLDocumentFormat(),
            "fss", new FunctionalSyntaxDocumentFormat(), "omn", new ManchesterSyntaxDocumentFormat());
        for (int at = 1; at < arguments.length; at++) {
            File source = new File(arguments[at]);
            OWLOntology ontology = read(source);
            for (String suffix : formats.keySet()) {
                File target = new File(arguments[0], source.getName() + "." + suffix);
                save(ontology, formats.get(suffix), target);
            }
        }
    }

    static OWLOntology read(File file) throws Exception {
        return OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(file);
    }

    static void save(OWLOntology ontology, OWLDocumentFormat format, File file) throws Exception {
        try (OutputStream out = new BufferedOutputStream(new FileOutputStream(file))) {
            ontology.saveOntology(format, out);
        }
    }
}
