package org.gearsloth.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.gearsloth.testkit.Galera;

/** The rates on a Galera cluster of three daemons that share one node, and of three that each have their own. */
record ClusterRates(Rate oneNode, Rate allNodes) {
    static ClusterRates measure(Settings settings, Scope scope) throws Exception {
        Galera cluster = scope.own(Galera.start(MariaDatabase.FLAGS));
        List<Database> shared = MariaDatabase.onEachNode(cluster);
        List<Entrant> both = new ArrayList<>();
        for (List<Database> nodes :
                List.of(Collections.nCopies(shared.size(), shared.get(0)), MariaDatabase.onEachNode(cluster))) {
            Trials trials = new Trials(settings);
            Gearsloth gearsloth = new Gearsloth(scope, nodes, Installation.SINGLE, trials.arrivals());
            trials.warmUp(gearsloth, Trials.JVM_WARM_UP.multipliedBy(nodes.size()));
            both.add(new Entrant("gearslothd on Galera", gearsloth, trials));
        }
        for (Entrant entrant : Turns.of(both, Turns.ROUNDS)) {
            entrant.round();
        }
        return new ClusterRates(both.get(0).rate(), both.get(1).rate());
    }
}
