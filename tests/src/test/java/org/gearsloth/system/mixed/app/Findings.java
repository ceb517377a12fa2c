package org.gearsloth.system.mixed.app;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The broken promises of a run, with a few examples of each, and the figures that show what the run covered. */
public final class Findings {
    private static final int EXAMPLES = 3;

    private final Map<String, List<String>> broken = new TreeMap<>();
    private final Map<String, Long> figures = new LinkedHashMap<>();

    /** Notes one case of a broken promise, unless the promise holds. */
    public synchronized void require(boolean holds, String otherwise, Object... evidence) {
        if (!holds) {
            broken.computeIfAbsent(otherwise, first -> new ArrayList<>())
                    .add(Stream.of(evidence).map(String::valueOf).collect(joining("\n        ")));
        }
    }

    public synchronized void count(String what, long figure) {
        figures.merge(what, figure, Long::sum);
    }

    /** A text for each broken promise. */
    public synchronized List<String> violations() {
        return broken.entrySet().stream()
                .map(promise -> promise.getValue().size() + " × " + promise.getKey()
                        + promise.getValue().stream()
                                .limit(EXAMPLES)
                                .map(example -> "\n    " + example)
                                .collect(joining()))
                .toList();
    }

    public synchronized String figures() {
        return figures.entrySet().stream()
                .map(figure -> String.format(Locale.ROOT, "  %-40s%,9d\n", figure.getKey(), figure.getValue()))
                .collect(joining());
    }
}
