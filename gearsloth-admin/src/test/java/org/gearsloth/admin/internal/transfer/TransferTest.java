package org.gearsloth.admin.internal.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Row;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TransferTest {
    private final List<Ledger> opened = new ArrayList<>();
    private final List<String> requestLog = new ArrayList<>();

    @TempDir
    Path dir;

    @AfterEach
    void close() {
        opened.forEach(Ledger::close);
    }

    @Test
    void anImportThatIsInterruptedAndRepeatedGivesBackExactlyTheExport() {
        List<Item> items = everything(1100);
        Ledger store = sqlite("a");
        load(store, items.subList(0, 700));
        load(store, items.subList(0, 1500));
        Importer last = load(store, items);

        assertThat(lines(export(store))).isEqualTo(lines(items));
        assertThat(last.present()).hasToString("1,100 tasks, 397 records, 1 policy and 1 pause");
        assertThat(last.added()).hasToString("0 tasks, 703 records, 0 policies and 0 pauses");
        assertThat(requestLog).isEmpty();
    }

    @Test
    void changesNothingThatTheStoreHas() {
        Ledger store = sqlite("a");
        load(
                store,
                List.of(
                        new Item.Policy("mail", "{\"concurrency\":1}", 0),
                        task("holder", "nightly"),
                        past("ended", Ended.Outcome.SUCCEEDED, 1)));
        List<String> before = lines(export(store));

        Importer importer = load(
                store,
                List.of(
                        new Item.Policy("mail", "{\"concurrency\":2}", 0),
                        task("holder", null),
                        task("rival", "nightly"),
                        task("ended", null),
                        past("ended", Ended.Outcome.CANCELLED, 2)));

        assertThat(lines(export(store))).isEqualTo(before);
        assertThat(importer.leftOut().tasks).isEqualTo(1);
        assertThat(requestLog).containsExactly("task rival is left out: another task has its key \"nightly\"");
    }

    @Test
    void aFailedTaskIsImportedThoughItsRecordCameFirst() {
        Ledger store = sqlite("a");
        load(store, List.of(past("failed", Ended.Outcome.FAILED, 1)));
        assertThat(load(store, List.of(task("failed", null))).added().tasks).isEqualTo(1);
    }

    @Test
    void anAdapterWithOnlyRowsGetsTheTasksAndNamesWhatItLacks() {
        Ledger store = PlainAdapter.over(sqlite("a"));
        List<Item> kept =
                List.of(new Item.Start(), new Item.Pause("mail"), task("a", "k"), task("b", null), new Item.End());

        load(store, kept);
        Importer rest = load(store, List.of(new Item.Policy("mail", "{}", 0), past("c", Ended.Outcome.EXPIRED, 1)));

        assertThat(lines(export(store))).isEqualTo(lines(kept));
        assertThat(rest.leftOut()).hasToString("0 tasks, 1 record, 1 policy and 0 pauses");
        assertThat(String.join("\n", requestLog)).contains("old lacks Policies", "old lacks History");
    }

    @Test
    void aCompositeIsExportedWholeAndGetsNothingTwice() {
        List<Item> items = everything(40);
        items.set(1, new Item.Policy("mail", "{\"deliveries\":3}", 0));
        load(sqlite("b"), items.subList(0, 20));
        load(sqlite("a"), items.subList(20, 43));
        load(sqlite("b"), items.subList(43, 60));
        Ledger composite = open("composite", "[" + member("b") + "," + member("a") + "]");
        load(composite, items);

        assertThat(lines(export(composite))).containsExactlyInAnyOrderElementsOf(lines(items));
        assertThat(composite.stores()).allSatisfy(member -> {
            assertThat(member.paused()).containsExactly("mail");
            assertThat(member.policies().stored()).containsOnlyKeys("mail");
        });
    }

    @Test
    void aPolicyThatTheStoreWouldRefuseIsLeftOutWithTheCause() {
        Ledger single = sqlite("a");
        Ledger composite = open("composite", "[" + member("b") + "," + member("c") + "]");

        load(
                single,
                List.of(
                        new Item.Policy("", "{\"rate\":\"1/s\"}", 0),
                        new Item.Policy("hook", "{\"ordered\":true,\"group_concurrency\":2}", 0),
                        new Item.Policy("mail", "{\"rate\"", 0)));
        load(composite, List.of(new Item.Policy("hook", "{\"ordered\":true}", 0)));

        assertThat(List.of(single, composite))
                .allMatch(store -> store.policies().stored().isEmpty());
        assertThat(requestLog)
                .satisfiesExactly(
                        text -> assertThat(text).contains("the default policy is left out", "takes no limits"),
                        text -> assertThat(text).contains("policy of hook", "cannot be above 1"),
                        text -> assertThat(text).contains("policy of mail", "Invalid JSON"),
                        text -> assertThat(text).contains("policy of hook", "a composite store cannot keep"));
    }

    @Test
    void exportsEachTaskOnceThoughTheirTimesChangeMeanwhile() {
        Ledger store = sqlite("a");
        List<Item> tasks = IntStream.range(10_000, 20_100)
                .<Item>mapToObj(i -> task("t" + i, null))
                .toList();
        load(store, tasks);
        List<String> seen = new ArrayList<>();

        new Exporter(
                        store.stores(),
                        item -> {
                            if (item instanceof Item.Task task
                                    && seen.add(task.entry().id())
                                    && seen.size() == 1) {
                                change(
                                        store,
                                        transaction -> transaction.update(List.of(
                                                moved(transaction, "t10000", 99), moved(transaction, "t20099", 0))));
                            }
                        },
                        totals -> {})
                .run();

        assertThat(seen).hasSize(tasks.size()).doesNotHaveDuplicates().endsWith("t20099");
    }

    /** In the order of an export. Half of the tasks have records too, as those that have failed do. */
    private static List<Item> everything(int count) {
        Random random = new Random(1);
        List<Item> items = new ArrayList<>(
                List.of(new Item.Start(), new Item.Policy("mail", "{\"rate\":\"1/d\"}", 77), new Item.Pause("mail")));
        IntStream.range(0, count).forEach(i -> items.add(new Item.Task(SampleItems.entry(random, "t" + (10_000 + i)))));
        IntStream.range(0, count)
                .mapToObj(i -> SampleItems.ended(random, "t" + (10_000 + 2 * i)))
                .sorted(Ended.NEWEST_FIRST)
                .forEach(ended -> items.add(new Item.Past(ended)));
        items.add(new Item.End());
        return items;
    }

    private static Item task(String id, String key) {
        return new Item.Task(SampleItems.plain(id, key));
    }

    private static Item past(String id, Ended.Outcome outcome, long at) {
        return new Item.Past(
                new Ended(id, "mail", null, null, null, outcome, 0, 0, at, 0, 1, new byte[0], false, null, false, ""));
    }

    private static Row moved(Transaction transaction, String id, long due) {
        Row row = transaction.find(List.of(id)).get(0);
        return row.with(row.progress().withDue(due));
    }

    private static void change(Ledger ledger, Consumer<Transaction> work) {
        ledger.stores().get(0).write(transaction -> {
            work.accept(transaction);
            return true;
        });
    }

    private Importer load(Ledger store, List<Item> items) {
        Importer importer = new Importer(store.stores(), requestLog::add);
        items.forEach(importer::add);
        importer.flush();
        return importer;
    }

    private static List<Item> export(Ledger store) {
        List<Item> items = new ArrayList<>();
        new Exporter(store.stores(), items::add, totals -> {}).run();
        return items;
    }

    private static List<String> lines(List<Item> items) {
        return items.stream().map(ItemWriter::json).toList();
    }

    private Ledger sqlite(String name) {
        return open("sqlite", file(name));
    }

    private String member(String name) {
        return "{\"db\":\"sqlite\",\"db_id\":\"" + name + "\",\"dbopt\":" + file(name) + "}";
    }

    private String file(String name) {
        return new JsonBuilder().put("db_name", dir.resolve(name).toString()).toString();
    }

    private Ledger open(String db, String dbopt) {
        Ledger ledger = Ledgers.open(db, Options.parse("dbopt", dbopt), Clock.systemUTC(), true);
        opened.add(ledger);
        return ledger;
    }
}
