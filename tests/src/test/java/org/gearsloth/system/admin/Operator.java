package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;

/** Runs {@code gearsloth} on a site's store and job server. The test's own flags come last, and so win. */
record Operator(Site site) {
    Child start(Map<String, String> env, String... words) {
        return site.launch(env, "gearsloth", arguments(words));
    }

    /** Runs a command, which must exit with this code. */
    Child exits(int code, String... words) {
        Child command = start(Map.of(), words);
        command.closeInput();
        return ended(code, command);
    }

    String run(String... words) {
        return exits(0, words).out();
    }

    JsonObject object(String... words) {
        return json(words).getAsJsonObject();
    }

    /** One field of each object in the array that a command prints. */
    List<String> each(String field, String... words) {
        return json(words).getAsJsonArray().asList().stream()
                .map(element -> element.getAsJsonObject().get(field).getAsString())
                .toList();
    }

    /** The lines of a command that must exit with this code, each with one space between its columns. */
    List<String> rows(int code, String... words) {
        return exits(code, words)
                .out()
                .lines()
                .map(line -> line.replaceAll("(?<=\\S) +", " "))
                .toList();
    }

    /** The faults that {@code check} finds, each as its subject, detail and advice. Its exit code must agree. */
    List<String> faults(String... flags) {
        Child check = start(
                Map.of(),
                Stream.concat(Stream.of("check", "--json"), Stream.of(flags)).toArray(String[]::new));
        check.awaitExit();
        List<String> faults = JsonParser.parseString(check.out()).getAsJsonArray().asList().stream()
                .map(JsonElement::getAsJsonObject)
                .filter(finding -> finding.get("status").getAsString().equals("fault"))
                .map(finding -> Stream.of("subject", "detail", "advice")
                        .map(name -> finding.get(name).getAsString())
                        .collect(Collectors.joining(" | ")))
                .toList();
        ended(faults.isEmpty() ? 0 : 1, check);
        return faults;
    }

    /** Runs a command on a terminal, answers its question, and returns all that the terminal showed. */
    String answering(String answer, int code, String... words) {
        String line = Stream.concat(Stream.of(Site.BIN.resolve("gearsloth").toString()), arguments(words).stream())
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
        Map<String, String> env = Map.of("HOME", site.dir().toString(), "SHELL", "/bin/sh");
        Child terminal = site.own(Child.start(site.dir(), env, "script", "-qec", line, "/dev/null"));
        Await.until("the question", () -> terminal.out().contains("[y/N]") || !terminal.isAlive());
        assertThat(terminal.out()).contains("[y/N]");
        terminal.write((answer + "\n").getBytes(UTF_8));
        return ended(code, terminal).out();
    }

    static Child ended(int code, Child command) {
        assertThat(command.awaitExit()).as("%s", command).isEqualTo(code);
        assertThat(command.err()).doesNotContain("\tat ");
        return command;
    }

    private JsonElement json(String... words) {
        return JsonParser.parseString(
                run(Stream.concat(Stream.of(words), Stream.of("--json")).toArray(String[]::new)));
    }

    private List<String> arguments(String... words) {
        String servers =
                "--servers={\"host\":\"127.0.0.1\",\"port\":" + site.server().port() + "}";
        return Stream.of(
                        List.of(words[0], servers),
                        site.storeFlags(),
                        List.of(words).subList(1, words.length))
                .flatMap(List::stream)
                .toList();
    }
}
