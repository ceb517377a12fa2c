package org.gearsloth.testkit;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Finds installed programs, including servers that are not on a normal user's PATH. */
final class Programs {
    private static final Map<String, String> PACKAGES = Map.of(
            "gearmand", "gearman-job-server",
            "gearman", "gearman-tools",
            "gearadmin", "gearman-tools",
            "mariadbd", "mariadb-server",
            "mariadb-install-db", "mariadb-server",
            "mariadb", "mariadb-client",
            "node", "nodejs",
            "php", "php-cli",
            "java", "default-jre-headless");

    private Programs() {}

    static String find(String name) {
        if (name.contains("/")) {
            return name;
        }
        String path = System.getenv().getOrDefault("PATH", "/usr/bin:/bin") + ":/usr/local/sbin:/usr/sbin:/sbin";
        for (String dir : (postgresqlFolder() + path).split(File.pathSeparator)) {
            Path program = Path.of(dir, name);
            if (Files.isRegularFile(program) && Files.isExecutable(program)) {
                return program.toAbsolutePath().toString();
            }
        }
        throw new AssertionError(name + " is missing: install the Debian package " + debianPackage(name));
    }

    private static String debianPackage(String name) {
        return name.matches("postgres|initdb|psql|pg_.*") ? "postgresql" : PACKAGES.getOrDefault(name, name);
    }

    /** The installation that the environment names, or else Debian's newest, whose folder is on no path. */
    private static String postgresqlFolder() {
        String home = System.getenv().getOrDefault("GEARSLOTH_TEST_POSTGRESQL_HOME", "");
        if (!home.isEmpty()) {
            return home + "/bin" + File.pathSeparator;
        }
        File[] versions = new File("/usr/lib/postgresql").listFiles(dir -> new File(dir, "bin/postgres").isFile());
        return versions == null || versions.length == 0
                ? ""
                : Collections.max(List.of(versions)) + "/bin" + File.pathSeparator;
    }
}
