package org.gearsloth.bench.contender;

import java.nio.file.Path;
import java.util.List;
import org.gearsloth.bench.database.Database;

/**
 * Which Gearsloth to run, and how.
 *
 * @param tree a checkout that is built
 * @param history the JSON of that option of the store, or nothing for its default
 */
public record Installation(Path tree, List<String> launchers, String history) {
    public static final Installation SINGLE = new Installation(Path.of(""), List.of("gearslothd"), "");
    public static final Installation SEPARATE = new Installation(
            Path.of(""),
            List.of("gearsloth-injector", "gearsloth-runner", "gearsloth-controller-retry", "gearsloth-ejector"),
            "");

    public Installation from(Path other) {
        return new Installation(other, launchers, history);
    }

    public Installation withHistory(String json) {
        return new Installation(tree, launchers, json);
    }

    Path program(String name) {
        return tree.resolve("bin").resolve(name).toAbsolutePath();
    }

    List<String> flags(Database database) {
        String dbopt = database.dbopt();
        return List.of(
                "--db=" + database.adapter(),
                "--dbopt=" + (history.isEmpty() ? dbopt : "{\"history\":" + history + "," + dbopt.substring(1)));
    }
}
