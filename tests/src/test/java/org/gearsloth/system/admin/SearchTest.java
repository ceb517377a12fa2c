package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Cause;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.SearchPage;
import org.gearsloth.admin.internal.query.SearchText;
import org.gearsloth.admin.internal.query.Selection;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Row;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Searches, pages and changes many tasks on each store, through the classes that the command and the dashboard share. */
class SearchTest {
    private static final Clock CLOCK = Clock.systemUTC();

    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void aTextIsFoundInLiveAndEndedTasksHoweverItIsEscaped(Stores store) {
        try (Site site = store.site(dir)) {
            List<String> live = Seed.store(
                    site,
                    task("{\"func_name\":\"mail\",\"payload\":\"to M\\u00fcller at https:\\/\\/a.test\\/x\"}"),
                    task("{\"func_name\":\"mail\",\"payload\":\"{\\\"name\\\":\\\"M\\\\u00fcller\\\"}\"}"),
                    task("{\"func_name\":\"mail\",\"payload\":{\"name\": \"Müller\"}}"),
                    Seed.scheduled(Seed.task("mail").put("payload", "x".repeat(70_000) + " Müller"), Seed.HOUR),
                    task("{\"func_name\":\"mail\",\"runner_retry_timeout\":5,\"gearsloth\":{\"key\":\"order:17\"}}"));
            List<String> ended = Seed.record(
                    site,
                    Seed.succeeded("mail", "for Müller", "sent"),
                    Seed.succeeded("mail", "", "{\"to\":\"M\\u00FCller\",\"share\":\"100%_\"}"));
            // Enough newer ones of each kind for several slices, and for the reading in order to give up.
            Seed.store(site, Seed.many(4500, "mail", Seed.HOUR / 2));
            Seed.record(
                    site,
                    Stream.generate(() -> Seed.succeeded("mail", "other", "ok"))
                            .limit(2500)
                            .toArray(Ended[]::new));
            Databases databases = new Databases(site.ledger());

            assertThat(search(databases, "müLLER", 2))
                    .containsExactly(ended.get(1), ended.get(0), live.get(3), live.get(2), live.get(1), live.get(0));
            assertThat(search(databases, "https://a.test/x", 25)).containsExactly(live.get(0));
            assertThat(search(databases, "\"name\":\"Müller\"", 25)).containsExactly(live.get(2), live.get(1));
            assertThat(search(databases, "0%_", 25)).containsExactly(ended.get(1));
            assertThat(search(databases, "\u00a0 order:17\n", 25)).containsExactly(live.get(4));
            assertThat(search(databases, "timeout", 25)).isEmpty();

            Filter filter = Filter.ANY.containing(SearchText.everywhere("Müller"));
            assertThat(Page.read(databases, filter, Workers.UNKNOWN, null, 9, CLOCK.millis())
                            .tasks())
                    .extracting(Status.Live::id)
                    .containsExactlyInAnyOrderElementsOf(live.subList(0, 4));
            HistoryPage first = HistoryPage.read(databases, filter, null, 1);
            HistoryPage second = HistoryPage.read(databases, filter, first.next(), 1);
            assertThat(Stream.concat(first.tasks().stream(), second.tasks().stream()))
                    .extracting(past -> past.ended().id())
                    .containsExactly(ended.get(1), ended.get(0));
            assertThat(second.next()).isNull();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSearchShowsATaskOnceThatMovesOrEndsBetweenItsPages(Stores store) {
        try (Site site = store.site(dir)) {
            List<String> ids = Seed.store(site, Seed.many(6, "mail", Seed.HOUR));
            Databases databases = new Databases(site.ledger());
            Filter filter = Filter.ANY.containing(SearchText.everywhere("mail"));

            SearchPage first = SearchPage.read(databases, filter, Workers.UNKNOWN, null, 3, CLOCK.millis());
            site.ledger().reschedule(new TaskRef.ById(ids.get(5)), CLOCK.millis() + 2 * Seed.HOUR);
            site.ledger().cancel(new TaskRef.ById(ids.get(4)));
            site.ledger().cancel(new TaskRef.ById(ids.get(1)));
            SearchPage second = SearchPage.read(databases, filter, Workers.UNKNOWN, first.next(), 9, CLOCK.millis());

            assertThat(ids(first)).containsExactly(ids.get(5), ids.get(4), ids.get(3));
            assertThat(ids(second)).containsExactly(ids.get(2), ids.get(1), ids.get(0));
            assertThat(second.tasks())
                    .extracting(Status::phase)
                    .containsExactly(Phase.SCHEDULED, Phase.CANCELLED, Phase.SCHEDULED);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChangeCoversWhatWasCountedAndStillMatches(Stores store) {
        try (Site site = store.site(dir)) {
            List<String> counted = Seed.store(site, Seed.undelivered(12, "mail", "connection timed out"));
            Seed.store(site, Seed.undelivered(8, "mail", "550 no such user"));
            Databases databases = new Databases(site.ledger());
            Cause cause = new Cause("Could not deliver to …: connection timed out");

            Selection selection = Selection.take(
                    databases, Filter.ANY.inPhases(Filter.FAILING).failedBy(cause), CLOCK.millis(), found -> {});
            List<String> late = Seed.store(site, Seed.undelivered(5, "mail", "connection timed out"));
            site.ledger().reschedule(new TaskRef.ById(counted.get(0)), CLOCK.millis() + Seed.HOUR);

            assertThat(selection.size()).isEqualTo(12);
            assertThat(sweep(site, sweep -> sweep.remove(selection))).isEqualTo(11);
            assertThat(Seed.stored(site)).extracting(Row::id).hasSize(14).containsAll(late);
        }
    }

    @Test
    void aSelectionTooLargeForTheIndexHasEachTaskOnce() {
        try (Site site = Stores.SQLITE.site(dir)) {
            List<String> ids = Seed.store(site, Seed.many(21_234, "mail", Seed.HOUR));
            Seed.store(site, Seed.many(3, "sms", Seed.HOUR));

            Selection selection = Selection.take(
                    new Databases(site.ledger()), Filter.ANY.ofFunction("mail"), CLOCK.millis(), found -> {});

            List<String> selected = new ArrayList<>();
            selection.forEachBatch(site.ledger().stores().get(0), selected::addAll);
            assertThat(selected).isEqualTo(ids.stream().sorted().toList());
        }
    }

    @Test
    void aCommandThatChangesTasksReadsPayloadsOnlyWhenAsked() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            List<String> ids = Seed.store(site, Seed.scheduled(Seed.task("mail").put("payload", "for Ann"), Seed.HOUR));

            assertThat(operator.each("id", "list", "--search", " ann ")).isEqualTo(ids);
            assertThat(operator.run("cancel", "--search", "for Ann", "--yes")).contains("Cancelled 0 tasks");
            assertThat(operator.run("cancel", "--search", "for Ann", "--payloads", "--yes"))
                    .contains("Cancelled 1 task");
            assertThat(operator.each("id", "history", "--search", "for Ann")).isEqualTo(ids);
            assertThat(operator.run("purge", "--history", "--search", "for Ann", "--payloads", "--yes"))
                    .contains("Purged 1 record");
        }
    }

    private static Row task(String json) {
        return Seed.scheduled(new JsonBuilder().putAll(Json.parse(json.getBytes(UTF_8)), name -> false), Seed.HOUR);
    }

    private static List<String> search(Databases databases, String text, int pageRows) {
        Filter filter = Filter.ANY.containing(SearchText.everywhere(text));
        Set<String> found = new LinkedHashSet<>();
        String next = null;
        do {
            SearchPage page = SearchPage.read(databases, filter, Workers.UNKNOWN, next, pageRows, CLOCK.millis());
            found.addAll(ids(page));
            next = page.next();
        } while (next != null);
        return List.copyOf(found);
    }

    private static List<String> ids(SearchPage page) {
        return page.tasks().stream()
                .map(task -> task instanceof Status.Live live
                        ? live.id()
                        : ((Status.Past) task).ended().id())
                .toList();
    }

    private static int sweep(Site site, Consumer<Sweep> change) {
        AtomicInteger total = new AtomicInteger();
        Sweep.Listener listener = new Sweep.Listener() {
            @Override
            public void changed(int tasks) {
                total.addAndGet(tasks);
            }

            @Override
            public void refused(StoredTask task, String reason) {
                throw new AssertionError(reason);
            }
        };
        site.ledger().stores().forEach(store -> change.accept(new Sweep(store, CLOCK, listener)));
        return total.get();
    }
}
