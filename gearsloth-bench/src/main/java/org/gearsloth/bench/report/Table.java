package org.gearsloth.bench.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A section of Markdown that holds one table, and is left out while that has no rows. */
public final class Table {
    private final String opening;
    private final List<List<String>> rows = new ArrayList<>();

    Table(String heading, String explanation, String... columns) {
        opening = "\n## " + heading + "\n\n" + explanation + "\n\n";
        add(columns);
    }

    public void add(String... cells) {
        rows.add(Stream.of(cells).map(cell -> cell.replace("|", "\\|")).toList());
    }

    /** The columns are padded, so that a terminal shows it as a table too. */
    String markdown() {
        if (rows.size() == 1) {
            return "";
        }
        List<String> rule = IntStream.range(0, rows.get(0).size())
                .mapToObj(column -> "-"
                        .repeat(rows.stream()
                                .mapToInt(row -> row.get(column).length())
                                .max()
                                .orElseThrow()))
                .toList();
        List<List<String>> lines = new ArrayList<>(rows);
        lines.add(1, rule);
        return opening + lines.stream().map(line -> pad(line, rule)).collect(joining());
    }

    private static String pad(List<String> cells, List<String> rule) {
        return IntStream.range(0, cells.size())
                .mapToObj(i -> cells.get(i)
                        + " ".repeat(rule.get(i).length() - cells.get(i).length()))
                .collect(joining(" | ", "| ", " |\n"));
    }
}
