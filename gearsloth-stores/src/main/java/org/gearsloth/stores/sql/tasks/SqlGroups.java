package org.gearsloth.stores.sql.tasks;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.store.internal.GroupState.Turn;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.ExtraTables;
import org.gearsloth.stores.sql.Inserts;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Groups as SQL. Like the table of tasks, that of groups has one index, which starts with a lane: the function and
 * priority of a group that has tasks, or else one lane for the idle groups and one for the paused.
 */
record SqlGroups(Sql sql, Dialect dialect, SqlPolicies policies) implements GroupQueues {
    private static final String IDLE = "";
    private static final String PAUSED = "Z";
    private static final String COLUMNS = "grp, func, lane, due, turn, pace, holder";
    private static final String SELECT = "SELECT " + COLUMNS + " FROM ";

    @Override
    public List<GroupState> find(String function, List<String> groups) {
        List<GroupState> found = new ArrayList<>();
        Batch.chunks(
                groups,
                dialect,
                chunk -> found.addAll(Clause.of(SELECT + dialect.byId(table()) + " WHERE func = ?", function)
                        .then(Clause.among(" AND grp", chunk, dialect))
                        .query(sql, SqlGroups::read)));
        return found;
    }

    @Override
    public List<GroupState> ready(String function, long now, Predicate<String> full, int limit) {
        return Clause.queryAll(
                sql,
                dialect,
                Lanes.waiting(Set.of(function)).stream()
                        .map(lane -> inLane(lane, now, limit))
                        .toList(),
                SqlGroups::read);
    }

    @Override
    public List<Queues.Head> heads() {
        return unblocked(index().fronts(Lanes.WAITING));
    }

    @Override
    public List<Queues.Head> heads(Set<String> functions) {
        return unblocked(index().fronts(Lanes.waiting(functions)));
    }

    @Override
    public Map<String, List<Member>> first(String function, Map<String, Integer> limits, boolean eachPriority) {
        List<String> groups = List.copyOf(limits.keySet());
        List<Clause> queries = new ArrayList<>();
        for (int number = 0; number < groups.size(); number++) {
            String group = groups.get(number);
            int limit = limits.getOrDefault(group, 0);
            Clause start = Clause.of("SELECT ?, lane, due, id FROM " + dialect.tasksByDue() + " WHERE ", number);
            Lanes.Span span = Lanes.held(function, group);
            Stream<Rows.Wanted> stretches = eachPriority
                    ? Lanes.byPriority(span).stream().map(lane -> Rows.Wanted.of(lane, Clause.of(""), limit))
                    : Stream.of(Rows.Wanted.of(span, Clause.of(""), limit));
            stretches.forEach(
                    wanted -> queries.add(start.then(wanted.conditionAndOrder()).then(" LIMIT ?", limit)));
        }
        return Clause.queryAll(
                        sql,
                        dialect,
                        queries,
                        row -> Map.entry(
                                groups.get(row.getInt(1)),
                                new Member(Sql.text(row, 4), Lanes.priorityOfHeld(Sql.text(row, 2)), row.getLong(3))))
                .stream()
                .collect(groupingBy(Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
    }

    @Override
    public void save(List<GroupState> states) {
        ExtraTables tables = dialect.extras();
        String assignments = Stream.of("lane", "due", "turn", "pace", "holder")
                .map(column -> column + " = " + tables.incoming(column))
                .collect(joining(", "));
        Inserts inserts = new Inserts(
                sql,
                dialect,
                COLUMNS,
                rows -> "INSERT INTO " + table() + rows + tables.onDuplicate("func, grp") + assignments);
        for (GroupState state : states) {
            Turn turn = state.turn();
            String lane =
                    state.paused() ? PAUSED : turn == null ? IDLE : Lanes.waiting(state.function(), turn.priority());
            long due = turn == null ? (state.pace() + 999) / 1000 : turn.at();
            inserts.add(
                    state.group(),
                    state.function(),
                    lane,
                    due,
                    turn == null ? 0 : turn.number(),
                    state.pace(),
                    state.holder());
        }
        inserts.flush();
    }

    @Override
    public void delete(String function, List<String> groups) {
        Batch.chunks(
                groups,
                dialect,
                chunk -> Clause.of(dialect.deleteById(table()) + " WHERE func = ?", function)
                        .then(Clause.among(" AND grp", chunk, dialect))
                        .update(sql));
    }

    @Override
    public void announce(String function) {
        policies.announce(function);
    }

    @Override
    public List<GroupState> paused() {
        return inLane(PAUSED, Long.MAX_VALUE, Integer.MAX_VALUE).query(sql, SqlGroups::read);
    }

    @Override
    public List<GroupState> idle(long now, int limit) {
        return inLane(IDLE, now, limit).query(sql, SqlGroups::read);
    }

    @Override
    public List<GroupState> page(@Nullable GroupState after, int limit) {
        String start = SELECT + dialect.byId(table()) + " WHERE ";
        String function = after == null ? "" : after.function();
        List<GroupState> page = new ArrayList<>();
        if (after != null) {
            page.addAll(sql.query(
                    start + "func = ? AND grp > ? ORDER BY grp LIMIT ?",
                    SqlGroups::read,
                    function,
                    after.group(),
                    limit));
        }
        if (page.size() < limit) {
            page.addAll(sql.query(
                    start + "func > ? ORDER BY func, grp LIMIT ?", SqlGroups::read, function, limit - page.size()));
        }
        return page;
    }

    @Override
    public List<Waiting> waiting(String function, Ranking ranking, int limit) {
        String first = ranking == Ranking.LARGEST ? " ORDER BY 2 DESC LIMIT ?" : " ORDER BY 3 LIMIT ?";
        Comparator<Waiting> order = ranking == Ranking.LARGEST
                ? Comparator.comparingLong(Waiting::tasks).reversed()
                : Comparator.comparingLong(Waiting::since);
        String counts = ", COUNT(*), MIN(due) FROM " + dialect.tasksByDue() + " WHERE ";
        Sql.RowReader<Waiting> reader = row -> new Waiting(Sql.text(row, 1), row.getLong(2), row.getLong(3));
        Lanes.Span held = Lanes.held(function);
        return sql.patiently(() -> {
            List<Waiting> parts = new ArrayList<>();
            // A group's own lanes are counted in the index, and only their first rows are read, for the name.
            for (Waiting lane : sql.query(
                    "SELECT lane" + counts + "lane >= ? AND lane < ? GROUP BY lane" + first,
                    reader,
                    held.from(),
                    held.to(),
                    limit)) {
                new Index(sql, dialect)
                        .first("task_group", lane.group())
                        .query(sql, row -> Sql.text(row, 1))
                        .forEach(group -> parts.add(new Waiting(group, lane.tasks(), lane.since())));
            }
            for (String lane : Lanes.waiting(Set.of(function))) {
                parts.addAll(sql.query(
                        "SELECT task_group" + counts + "lane = ? GROUP BY task_group" + first, reader, lane, limit));
            }
            return parts.stream()
                    .collect(toMap(
                            Waiting::group,
                            part -> part,
                            (a, b) -> new Waiting(a.group(), a.tasks() + b.tasks(), Math.min(a.since(), b.since()))))
                    .values()
                    .stream()
                    .sorted(order.thenComparing(Waiting::group))
                    .limit(limit)
                    .toList();
        });
    }

    private Clause inLane(String lane, long until, int limit) {
        return Clause.of(
                SELECT + dialect.groupsByTurn() + " WHERE lane = ? AND due <= ? ORDER BY due, turn LIMIT ?",
                lane,
                until,
                limit);
    }

    private String table() {
        return dialect.extras().name("groups");
    }

    private Index index() {
        return new Index(sql, dialect, dialect.groupsByTurn());
    }

    private static List<Queues.Head> unblocked(List<Index.Front> fronts) {
        return SqlQueues.heads(
                fronts.stream().filter(front -> front.due() != Turn.BLOCKED).toList());
    }

    private static GroupState read(ResultSet row) throws SQLException {
        String lane = Sql.text(row, 3);
        Turn turn = switch (lane) {
            case IDLE -> null;
            case PAUSED -> Turn.blocked(Priority.NORMAL);
            default -> new Turn(Lanes.priority(lane), row.getLong(4), row.getLong(5));
        };
        return new GroupState(
                Sql.text(row, 2), Sql.text(row, 1), turn, row.getLong(6), Sql.textOrNull(row, 7), lane.equals(PAUSED));
    }
}
