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
            long size = switch (words[0]) {
                case "subclasses" -> named(reasoner.getSubClasses(expression, false).getFlattened());
                case "superclasses" -> named(reasoner.getSuperClasses(expression, false).getFlattened());
                case "equivalent_classes" -> named(reasoner.getEquivalentClasses(expression).getEntities());
                default -> reasoner.isSatisfiable(expression) ? 1 : 0;
            };
            System.out.println("answer " + size + " " + (System.nanoTime() - start) / 1e9);
        }
        System.exit(0);
    }

    static long named(Set<OWLClass> classes) {
        return classes.stream().filter(each -> !each.isBuiltIn()).count();
    }
}
