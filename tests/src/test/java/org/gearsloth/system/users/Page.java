package org.gearsloth.system.users;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.system.Site;

/** A page of the manual, whose code the tests run. */
record Page(String text) {
    static Page named(String name) {
        try {
            return new Page(Files.readString(Site.ROOT.resolve("docs").resolve(name)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The first fenced block in a language between a heading and the next. */
    String code(String heading, String language) {
        return Stream.of(text.split("(?m)^#+ "))
                .filter(section -> section.startsWith(heading + "\n"))
                .flatMap(section -> Pattern.compile("(?ms)^```" + language + "\n(.*?)^```$")
                        .matcher(section)
                        .results())
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + language + " under \"" + heading + "\""))
                .group(1);
    }
}
