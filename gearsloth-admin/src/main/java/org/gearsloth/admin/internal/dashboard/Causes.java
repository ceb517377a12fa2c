package org.gearsloth.admin.internal.dashboard;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that are retrying or have failed, grouped by function and by what their last errors have in common. Each
 * function is read by itself, so that a flood of one's failures does not hide another's.
 */
final class Causes {
    private static final int MAX_FUNCTIONS = 30;
    private static final int SAMPLE = 300;
    private static final int MAX_CHARS = 200;
    private static final String GAP = "…";

    /** What differs from task to task: an address, a long number or an id. A status code stays. */
    private static final Pattern PARTICULAR =
            Pattern.compile("[\\w.+-]+@[\\w.-]*\\w|[\\w-]*\\d{4}[\\w-]*|\\b(?=\\w*\\d)\\w{12,}");

    private record Cause(String function, String text, long tasks, boolean estimated, Status.Live latest) {
        JsonBuilder json() {
            return new JsonBuilder()
                    .put("func_name", function)
                    .put("cause", text)
                    .put("search", longestPiece(text))
                    .put("count", tasks)
                    .putJson("estimated", Boolean.toString(estimated))
                    .put("id", latest.id())
                    .put("at", Dates.format(latest.failedAt()));
        }
    }

    private Causes() {}

    static JsonBuilder take(Databases databases, Summary summary, long now) {
        List<Workload> failing = summary.functions().stream()
                .map(Summary.Line::load)
                .filter(load -> failures(load) > 0)
                .sorted(Comparator.comparingLong(Causes::failures).reversed())
                .toList();
        List<Cause> causes = failing.stream()
                .limit(MAX_FUNCTIONS)
                .flatMap(load -> of(databases, load, now))
                .sorted(Comparator.comparingLong(Cause::tasks).reversed().thenComparing(Cause::text))
                .toList();
        return new JsonBuilder()
                .putJson(
                        "causes",
                        JsonArrays.of(causes.stream().limit(Overview.MAX_LINES).toList(), Cause::json))
                .putJson(
                        "partial",
                        Boolean.toString(failing.size() > MAX_FUNCTIONS || causes.size() > Overview.MAX_LINES));
    }

    /** An error's first line, with a gap for each particular. */
    static String pattern(@Nullable String error) {
        String line = error == null ? "" : error.strip().lines().findFirst().orElse("");
        boolean cut = line.codePointCount(0, line.length()) > MAX_CHARS;
        String start = cut ? line.substring(0, line.offsetByCodePoints(0, MAX_CHARS)) + GAP : line;
        return PARTICULAR.matcher(start).replaceAll(GAP);
    }

    /** A text that every error with this pattern contains. */
    static String longestPiece(String pattern) {
        return Stream.of(pattern.split(GAP, -1))
                .map(String::strip)
                .max(Comparator.comparingInt(String::length))
                .orElse("");
    }

    private static Stream<Cause> of(Databases databases, Workload load, long now) {
        Filter filter = Filter.ANY.inPhases(Filter.FAILING).ofFunction(load.function());
        Page page = Page.read(databases, filter, Workers.UNKNOWN, null, SAMPLE, now);
        boolean sampled = page.next() != null;
        return page.tasks().stream()
                .collect(Collectors.groupingBy(
                        task -> pattern(task.task().attempts().lastError())))
                .entrySet()
                .stream()
                .map(group -> new Cause(
                        load.function(),
                        group.getKey(),
                        sampled
                                ? failures(load)
                                        * group.getValue().size()
                                        / page.tasks().size()
                                : group.getValue().size(),
                        sampled,
                        Collections.max(group.getValue(), Comparator.comparingLong(Status.Live::failedAt))));
    }

    private static long failures(Workload load) {
        return load.retrying() + load.failed();
    }
}
