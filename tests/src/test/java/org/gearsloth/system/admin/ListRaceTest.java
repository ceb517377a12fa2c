package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.store.Query;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ListRaceTest {
    @TempDir
    Path dir;

    /** Whoever pages takes a short page for the end of the list. */
    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void aPageStaysFullWhileItsTasksFinish(Stores store) {
        try (Site site = store.site(dir)) {
            List<String> ids = Seed.store(site, Seed.many(150, "mail", Seed.HOUR));
            CompletableFuture<?> finishing = CompletableFuture.runAsync(
                    () -> ids.subList(0, 100).forEach(id -> site.ledger().cancel(new TaskRef.ById(id))),
                    work -> new Thread(work).start());
            do {
                assertThat(site.rows(Query.all(), 50)).hasSize(50);
            } while (!finishing.isDone());
            finishing.join();
        }
    }
}
