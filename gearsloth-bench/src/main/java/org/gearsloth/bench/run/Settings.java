package org.gearsloth.bench.run;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.trial.Scale;

/**
 * What the environment asks for.
 *
 * @param release a built tree of release 1.1
 * @param stored how many future tasks a full store holds
 * @param minutes how long a part that goes by the minute lasts, if not as long as it does by default
 */
public record Settings(
        Set<Part> parts, Set<Engine> engines, Optional<Path> release, int stored, OptionalInt minutes, Scale scale) {
    public static Settings of(Map<String, String> env) {
        boolean quick = !env.getOrDefault("QUICK", "").matches("0?");
        Set<Part> parts = pick(env, "ONLY", Part.class);
        if (env.getOrDefault("ONLY", "").isEmpty()) {
            parts.removeIf(part -> !part.usual);
        }
        return new Settings(
                parts,
                pick(env, "DB", Engine.class),
                Optional.ofNullable(env.get("RELEASE"))
                        .filter(tree -> !tree.isEmpty())
                        .map(Path::of),
                number(env, "STORED").orElse(quick ? 20_000 : 10_000_000),
                number(env, "MINUTES"),
                new Scale(quick));
    }

    /** The word by which the environment picks a part or a database. */
    public static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static OptionalInt number(Map<String, String> env, String name) {
        String number = env.getOrDefault(name, "");
        if (number.isEmpty()) {
            return OptionalInt.empty();
        }
        if (!number.matches("[1-9][0-9]{0,8}")) {
            throw new IllegalArgumentException(name + " is a number from 1 to 999999999, not " + number);
        }
        return OptionalInt.of(Integer.parseInt(number));
    }

    private static <E extends Enum<E>> Set<E> pick(Map<String, String> env, String name, Class<E> type) {
        String choice = env.getOrDefault(name, "");
        List<String> words = List.of(choice.split(",", -1));
        Set<E> picked = EnumSet.allOf(type);
        List<String> known = picked.stream().map(Settings::word).toList();
        if (!choice.isEmpty()) {
            if (!known.containsAll(words)) {
                throw new IllegalArgumentException(name + " is any of " + String.join(",", known) + ", not " + choice);
            }
            picked.removeIf(value -> !words.contains(word(value)));
        }
        return picked;
    }
}
