package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.HexFormat;
import java.util.List;

/** What begins each transaction. It sets whatever could change a result or a plan, for that transaction alone. */
final class Preamble {
    /** How many results it has. */
    static final int RESULTS = 2;

    private static final String SETTINGS = String.join(
            ", ",
            set("lock_timeout", "'3s'"),
            // This frees the locks of a client that has frozen or vanished.
            set("idle_in_transaction_session_timeout", "'20s'"),
            // A warning is the only sign that a commit's wait for a standby was cancelled.
            set("client_min_messages", "'warning'"),
            set("synchronous_commit", "COALESCE(NULLIF(current_setting('synchronous_commit'), 'off'), 'local')"),
            // A queue's statistics are always out of date, and every statement is written for an index.
            set("enable_seqscan", "'off'"),
            set("enable_sort", "'off'"),
            set("jit", "'off'"),
            set("max_parallel_workers_per_gather", "'0'"));

    private final String settings;

    /** Only the first schema of the path is left on it. Otherwise the tables of another installation could be found. */
    Preamble(List<String> searchPath) {
        String narrow = set("search_path", "COALESCE(quote_ident(current_schema()), '')");
        String given =
                set("search_path", searchPath.stream().map(Preamble::identifier).collect(joining(" || ',' || ")));
        settings = SETTINGS + ", "
                + switch (searchPath.size()) {
                    case 0 -> narrow;
                    case 1 -> given;
                    default -> "CASE WHEN " + given + " IS NOT NULL THEN " + narrow + " END";
                };
    }

    /** {@code more} is further expressions to evaluate, each after a comma. */
    String begin(String mode, int timeoutMillis, String more) {
        return "BEGIN ISOLATION LEVEL " + mode + "; SELECT " + settings + ", " + timeout(timeoutMillis) + more + "; ";
    }

    /** The server gives up just before the client does, so that no statement runs on with nobody to wait for it. */
    static String timeout(int clientMillis) {
        return set("statement_timeout", "'" + (clientMillis - 500) + "'");
    }

    private static String identifier(String name) {
        return "quote_ident(convert_from(decode('" + HexFormat.of().formatHex(name.getBytes(UTF_8))
                + "', 'hex'), 'UTF8'))";
    }

    private static String set(String name, String value) {
        return "set_config('" + name + "', " + value + ", true)";
    }
}
