package org.gearsloth.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.testkit.Ports;

/** The rates of one gearslothd through HTTP and through the Gearman functions, which take turns. */
record HttpRates(Rate http, Rate gearman, Rate httpBulk, Rate gearmanBulk) {
    private interface Round {
        double run(Contender.Bulk contender) throws Exception;
    }

    /** The same tasks as the Gearman client's, posted to the API. */
    private record Poster(HttpLoad load, Gearsloth gearsloth) implements Contender.Bulk {
        @Override
        public CompletableFuture<?> submit(String payload) {
            return load.post(Gearsloth.task(payload));
        }

        @Override
        public CompletableFuture<?> submitAll(List<String> payloads) {
            return load.post(Gearsloth.tasks(payloads));
        }

        @Override
        public void settle() {
            gearsloth.settle();
        }
    }

    static HttpRates measure(Settings settings, Scope scope, Database database) throws Exception {
        Trials trials = new Trials(settings);
        int port = Ports.free();
        Gearsloth gearsloth =
                new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals(), "--http=127.0.0.1:" + port);
        List<Contender.Bulk> both =
                List.of(new Poster(scope.own(new HttpLoad(port, Trials.IN_FLIGHT)), gearsloth), gearsloth);
        for (Contender contender : both) {
            trials.warmUp(contender, Trials.JVM_WARM_UP);
        }
        List<Rate> single = inTurns(both, contender -> trials.round(contender, Trials.ROUND));
        List<Rate> bulk = inTurns(both, trials::bulkRound);
        return new HttpRates(single.get(0), single.get(1), bulk.get(0), bulk.get(1));
    }

    private static List<Rate> inTurns(List<Contender.Bulk> contenders, Round round) throws Exception {
        Map<Contender.Bulk, List<Double>> rounds = new LinkedHashMap<>();
        for (Contender.Bulk contender : Turns.of(contenders, Turns.ROUNDS)) {
            rounds.computeIfAbsent(contender, first -> new ArrayList<>()).add(round.run(contender));
        }
        return rounds.values().stream().map(Rate::of).toList();
    }
}
