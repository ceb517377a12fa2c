package org.gearsloth.testing.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.testing.internal.SeededRandomness;
import org.gearsloth.testing.internal.SimulatedDaemon;
import org.gearsloth.testing.internal.SimulatedGearmand;
import org.gearsloth.testing.internal.SimulatedProcess;

/** The job servers and the daemons of one simulation. */
final class Site {
    /** One daemon, through all its restarts. Its roles are the letters of its flags. */
    final class Host {
        final String roles;
        final String name;
        SimulatedProcess process;
        SimulatedDaemon daemon;
        StoreLedger ledger;
        /** Since when it has been up and not told to stop. */
        long upSince;

        boolean upset;

        Host(String roles) {
            this.roles = roles;
            name = "-" + roles + hosts.size();
        }

        boolean has(char role) {
            return roles.indexOf(role) >= 0;
        }

        void start() {
            process = process(servers);
            daemon = new SimulatedDaemon(process, randomness::nonce);
            upSince = story.now();
            ledger = ledger(true);
            if (has('e')) {
                daemon.startEjector(ledger, () -> random.nextInt(slowCommits > 0 ? 5000 : 4));
            }
            if (has('c')) {
                daemon.startController(defect.controller(), this::startStandIn);
            }
            if (has('r')) {
                ledger.offerInserts(daemon.startRunner(ledger)::admit);
            }
        }

        private void startStandIn() {
            story.time.after(random.nextInt(300, 1500), () -> {
                story.note(name + " leaves a stand-in");
                new SimulatedDaemon(process(servers), randomness::nonce).startStandIn(defect.controller());
            });
        }
    }

    private static final List<String> LAYOUTS =
            List.of("rce", "rce", "rce rce", "r c e", "r r c c e e", "re c c", "r r ce");

    final List<SimulatedGearmand> servers = new ArrayList<>();
    final List<Host> hosts = new ArrayList<>();
    final SeededRandomness randomness;
    final MirroredStore store;

    int slowCommits;
    private final Story story;
    private final Random random;
    private final Defect defect;
    private final int slowestPacket;

    Site(Story story, Random random, Defect defect, MirroredStore store) {
        this.story = story;
        this.random = random;
        this.defect = defect;
        this.store = store;
        randomness = new SeededRandomness(random.nextLong());
        slowestPacket = random.nextInt(3);
        for (int left = random.nextInt(3) == 0 ? 2 : 1; left > 0; left--) {
            servers.add(new SimulatedGearmand("gearmand" + servers.size(), story.time));
        }
        String layout = Simulation.pick(random, LAYOUTS);
        Stream.of(layout.split(" ")).forEach(roles -> hosts.add(new Host(roles)));
        story.note("site: " + layout + " on " + servers);
        hosts.forEach(Host::start);
    }

    SimulatedProcess process(List<SimulatedGearmand> reached) {
        return new SimulatedProcess(story.time, reached, () -> random.nextInt(slowestPacket + 1));
    }

    StoreLedger ledger(boolean doubtful) {
        return new StoreLedger(
                "memory", store.connect(doubtful), defect.settings(), story.time.clock(), randomness.forLedger());
    }

    /** The ledger of a daemon whose runner is well, as its own injector would use it. */
    Optional<StoreLedger> besideRunner() {
        return hosts.stream()
                .filter(host -> host.has('r') && !host.upset)
                .findFirst()
                .map(host -> host.ledger);
    }

    int count(char role) {
        return (int) hosts.stream().filter(host -> host.has(role)).count();
    }
}
