import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/** Usage: Batch hermit|openllet|jfact FOLDER. Beside each NAME.ofn, writes every subsumer of each class and individual. */
public class Batch {
    public static void main(String[] arguments) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        for (File file : new File(arguments[1]).listFiles((folder, name) -> name.endsWith(".ofn"))) {
            OWLReasoner[] running = new OWLReasoner[1];
            Future<String> answer = threads.submit(() -> {
                OWLOntology ontology = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(file);
                running[0] = factory(arguments[0]).createReasoner(ontology);
                return subsumers(ontology, running[0]);
            });
            try {
                Files.writeString(Path.of(file + "." + arguments[0]), answer.get(3, TimeUnit.SECONDS));
            } catch (TimeoutException | ExecutionException noAnswer) {
                if (running[0] != null) running[0].interrupt();
            }
        }
        System.exit(0);
    }

    static OWLReasonerFactory factory(String name) {
        if (name.equals("hermit")) return new org.semanticweb.HermiT.ReasonerFactory();
        if (name.equals("jfact")) return new uk.ac.manchester.cs.jfact.JFactFactory();
        return openllet.owlapi.OpenlletReasonerFactory.getInstance();
    }

    /** Asks one question at a time, since the reasoners' shortcuts for whole hierarchies have faults of their own. */
    static String subsumers(OWLOntology ontology, OWLReasoner reasoner) {
        if (!reasoner.isConsistent()) return "inconsistent\n";
        OWLDataFactory data = ontology.getOWLOntologyManager().getOWLDataFactory();
        Map<String, OWLClassExpression> subjects = new TreeMap<>(Map.of("Thing", data.getOWLThing()));
        ontology.classesInSignature().forEach(c -> subjects.put(c.getIRI().getShortForm(), c));
        Map<String, OWLClassExpression> classes = new TreeMap<>(subjects);
        classes.put("Nothing", data.getOWLNothing());
        ontology.individualsInSignature().forEach(i -> subjects.put(i.getIRI().getShortForm(), data.getOWLObjectOneOf(i)));
        StringBuilder lines = new StringBuilder();
        subjects.forEach((name, subject) -> {
            lines.append(name);
            classes.forEach((above, c) -> {
                if (!reasoner.isSatisfiable(data.getOWLObjectIntersectionOf(subject, c.getObjectComplementOf()))) lines.append(" " + above);
            });
            lines.append("\n");
        });
        return lines.toString();
    }
}
