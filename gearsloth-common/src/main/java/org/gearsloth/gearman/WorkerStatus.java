package org.gearsloth.gearman;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of the admin command {@code workers}: one connection to the server.
 *
 * @param descriptor the server's file descriptor for it
 * @param address the peer's IP address
 * @param id the id that the worker set, or {@code -}
 * @param functions what it serves; a client serves nothing
 */
public record WorkerStatus(int descriptor, String address, String id, List<String> functions) {
    private static final Pattern ROW = Pattern.compile("(\\d{1,9}) (\\S+) (.*?) :(?: (.*))?");

    /**
     * Copies the list.
     *
     * @param descriptor the server's file descriptor for it
     * @param address the peer's IP address
     * @param id the id that the worker set, or {@code -}
     * @param functions what it serves; a client serves nothing
     */
    public WorkerStatus {
        functions = List.copyOf(functions);
    }

    static Optional<WorkerStatus> parse(String line) {
        Matcher row = ROW.matcher(line);
        if (!row.matches()) {
            return Optional.empty();
        }
        List<String> functions =
                row.group(4) == null ? List.of() : List.of(row.group(4).split(" ", -1));
        return Optional.of(new WorkerStatus(Integer.parseInt(row.group(1)), row.group(2), row.group(3), functions));
    }
}
