package org.gearsloth.gearman;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of the admin command {@code status}.
 *
 * @param function the function's name
 * @param queued its jobs that wait for a worker
 * @param running its jobs that workers have
 * @param workers the connections that serve it
 */
public record FunctionStatus(String function, long queued, long running, long workers) {
    private static final Pattern ROW = Pattern.compile("(.*)\t(\\d{1,18})\t(\\d{1,18})\t(\\d{1,18})", Pattern.DOTALL);

    static Optional<FunctionStatus> parse(String line) {
        Matcher row = ROW.matcher(line);
        if (!row.matches()) {
            return Optional.empty();
        }
        long running = Long.parseLong(row.group(3));
        return Optional.of(new FunctionStatus(
                row.group(1),
                Math.max(0, Long.parseLong(row.group(2)) - running),
                running,
                Long.parseLong(row.group(4))));
    }
}
