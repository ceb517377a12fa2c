package org.gearsloth.system.users;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;

/** A reader's terminal: one shell that gets a page's code block by block, and keeps its background jobs in between. */
final class UserShell {
    private static final String MANUAL_HTTP_PORT = "4781";

    private final String httpPort = String.valueOf(Ports.free());
    private final Site site;
    private final Child shell;

    /** The shell's commands use the site's job server, and a SQLite file in their working directory. */
    UserShell(Site site) {
        this.site = site;
        Map<String, String> env = new HashMap<>(Site.homeIn(site.dir()));
        env.put("GEARSLOTH_SERVERS", site.server().address().toString());
        env.put("PATH", site.dir() + ":" + Site.BIN + ":" + System.getenv("PATH"));
        env.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        shell = site.own(Child.start(site.dir(), env, "bash", "-e"));
    }

    /** Runs code that must succeed, and returns what has been printed meanwhile. */
    String run(String code) throws IOException {
        Path block = Files.createTempFile(site.dir(), "block", ".sh");
        Files.writeString(block, code.replace(MANUAL_HTTP_PORT, httpPort));
        String end = "end of " + block.getFileName();
        int start = shell.out().length();
        shell.write((". '" + block + "' </dev/null; echo '" + end + "'\n").getBytes(UTF_8));
        Await.until("the end of:\n" + code, () -> shell.out().contains(end) || !shell.isAlive());
        assertThat(shell.isAlive()).as("%s%n%s", code, shell).isTrue();
        return shell.out().substring(start, shell.out().indexOf(end));
    }

    /** Runs code that starts a daemon in the background, and waits until the daemon says that it has started. */
    void startDaemon(String code) throws IOException {
        run(code);
        Await.until("the start of the daemon", () -> shell.out().contains(" started as "));
    }

    void startDaemon() throws IOException {
        startDaemon("gearslothd --http " + MANUAL_HTTP_PORT + " &");
    }

    /** Returns the status of the task that has a key, once it has ended or failed for good. */
    String awaitKey(String key) throws IOException {
        return run("curl -sS 'localhost:" + MANUAL_HTTP_PORT + "/v1/keys/" + key + "?wait=50s'");
    }
}
