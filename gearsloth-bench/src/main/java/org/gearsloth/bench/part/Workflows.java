package org.gearsloth.bench.part;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.contender.NodePeer;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;

/** What a workflow costs: the rate of a fan-out, and the time between two steps. */
public final class Workflows {
    private static final int STEPS = 200;
    private static final int MOST_GAP_MILLIS = 5;

    private final Run run;
    private final Table table;
    private final Map<Entrant, Double> gaps = new HashMap<>();

    private Workflows(Run run) {
        this.run = run;
        table = run.report.table(
                "Workflows",
                """
                A fan-out has up to %s tasks, of which the last waits for all the others. The next is submitted as soon as one
                is stored. In bulk, the same requests hold plain tasks. All are due at once. From step to step is the median
                time from one step's end to the next one's start, at the worker, in a workflow of %s steps.""".formatted(Text.whole(Trials.FAN_OUT), STEPS),
                "System",
                "Tasks/s in fan-outs",
                "Range",
                "In bulk",
                "Range",
                "From step to step");
    }

    public static void measure(Run run) {
        run.onEach("workflows", new Workflows(run)::race);
    }

    private void race(Engine engine, Scope scope) {
        Race race = new Race(run, scope);
        Entrant ours = race.enter("gearslothd on " + engine.title, Installation.SINGLE, engine.create(scope));
        List<Entrant> alone = List.of(ours);
        List<Entrant> peers =
                engine == Engine.SQLITE ? List.of(race.enter(NodePeer.BULLMQ_ON_REDIS, NodePeer::bullMq)) : List.of();
        race.warmUp(Shape.AT_ONCE_IN_BULK, Speed.SHORT_WARM_UP, alone);
        race.warmUp(Shape.FAN_OUT, Speed.SHORT_WARM_UP, alone);
        race.measure(alone, Shape.AT_ONCE_IN_BULK, Shape.FAN_OUT);
        race.warmUp(Shape.FAN_OUT, Speed.SHORT_WARM_UP, peers);
        race.measure(peers, Shape.FAN_OUT);
        race.once("steps in a row", alone, entrant -> gaps.put(entrant, medianGapMillis(entrant)));

        addRow(ours);
        String fanOut = ours.name + ", a fan-out";
        run.compare(fanOut, ours.rate(Shape.FAN_OUT), 0.7, "the same tasks in bulk", ours.rate(Shape.AT_ONCE_IN_BULK));
        for (Entrant peer : peers) {
            addRow(peer);
            run.compare(fanOut, ours.rate(Shape.FAN_OUT), 1, "BullMQ's flows", peer.rate(Shape.FAN_OUT));
        }
        Double gap = gaps.get(ours);
        if (engine == Engine.SQLITE && gap != null) {
            run.report.judge(
                    ours.name,
                    "From step to step in at most " + MOST_GAP_MILLIS + " ms",
                    Text.tenths(gap) + " ms",
                    gap <= MOST_GAP_MILLIS);
        }
    }

    /** The worker ends a step as soon as it has noted its start, so two starts are one gap apart. */
    private double medianGapMillis(Entrant entrant) throws Exception {
        ((Gearsloth) entrant.contender())
                .submitChain(entrant.trials.payloads(run.scale.of(STEPS)))
                .get(1, MINUTES);
        long[] starts = entrant.trials.collect();
        long[] micros = IntStream.range(1, starts.length)
                .mapToLong(i -> starts[i] - starts[i - 1])
                .sorted()
                .toArray();
        if (micros[0] < 0) {
            throw new IllegalStateException("the steps ran out of order");
        }
        return micros[micros.length / 2] / 1000.0;
    }

    private void addRow(Entrant entrant) {
        Double gap = gaps.get(entrant);
        table.add(
                entrant.name,
                entrant.median(Shape.FAN_OUT),
                entrant.range(Shape.FAN_OUT),
                entrant.median(Shape.AT_ONCE_IN_BULK),
                entrant.range(Shape.AT_ONCE_IN_BULK),
                gap == null ? "" : Text.tenths(gap) + " ms");
    }
}
