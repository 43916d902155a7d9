import java.io.File;
import java.nio.file.*;
import java.util.*;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * The size of each answer and the seconds that ELK takes for it. A line of the file has a method, and the three IRIs
 * of "(property some filler) and class".
 */
public class Questions {
    public static void main(String[] arguments) throws Exception {
        OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
        OWLDataFactory factory = manager.getOWLDataFactory();
        OWLReasoner reasoner = new ElkReasonerFactory().createReasoner(manager.loadOntologyFromOntologyDocument(new File(arguments[0])));
        reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
        for (String line : Files.readAllLines(Path.of(arguments[1]))) {
            String[] words = line.split(" ");
            OWLClassExpression expression = factory.getOWLObjectIntersectionOf(
                factory.getOWLObjectSomeValuesFrom(factory.getOWLObjectProperty(words[1]), factory.getOWLClass(words[2])),
                factory.getOWLClass(words[3]));
            long start = System.nanoTime();
            Set<OWLClass> answer = ask(reasoner, words[0], expression, false);
            double seconds = (System.nanoTime() - start) / 1e9;
            answer.addAll(ask(reasoner, words[0], expression, true));  // ELK 0.6 leaves the direct ones out for an expression
            System.out.println("answer " + answer.stream().filter(each -> !each.isBuiltIn()).count() + " " + seconds);
        }
        System.exit(0);
    }

    static Set<OWLClass> ask(OWLReasoner reasoner, String method, OWLClassExpression expression, boolean direct) {
        return new HashSet<>(switch (method) {
            case "subclasses" -> reasoner.getSubClasses(expression, direct).getFlattened();
            case "superclasses" -> reasoner.getSuperClasses(expression, direct).getFlattened();
            case "equivalent_classes" -> reasoner.getEquivalentClasses(expression).getEntities();
            default -> reasoner.isSatisfiable(expression) ? Set.of(OWLManager.getOWLDataFactory().getOWLClass("urn:yes")) : Set.<OWLClass>of();
        });
    }
}
