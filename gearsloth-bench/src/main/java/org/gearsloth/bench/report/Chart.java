package org.gearsloth.bench.report;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Draws rates as bars, in SVG. It has no background, and its middle tones stand out on white and on black. */
final class Chart {
    /** @param ours whether the bar is Gearsloth's */
    record Bar(String name, double rate, boolean ours) {}

    private static final int WIDTH = 800;
    private static final int NAMES = 370;
    private static final int LONGEST_BAR = 350;
    private static final int TOP = 64;
    private static final int ROW = 30;

    private static final String PAGE = """
            <svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="0 0 %1$s %2$s" role="img"
                 font-family="system-ui, Helvetica, Arial, sans-serif" font-size="14" fill="#737d8c">
              <title>Delayed tasks per second</title>
              <text x="%3$s" y="24" font-size="18" font-weight="600">Delayed tasks per second</text>
              <text x="%3$s" y="46">From submit to worker, with each task on the disk</text>
            %4$s</svg>
            """;

    private static final String BAR = """
              <g transform="translate(%s %s)" font-weight="%s">
                <text x="-10" y="15" text-anchor="end">%s</text>
                <rect width="%s" height="20" rx="2" fill="%s"/>
                <text x="%s" y="15">%s</text>
              </g>
            """;

    private Chart() {}

    static String of(List<Bar> all) {
        List<Bar> ranking = all.stream()
                .sorted(Comparator.comparingDouble(bar -> -bar.rate()))
                .toList();
        String bars = IntStream.range(0, ranking.size())
                .mapToObj(
                        place -> draw(ranking.get(place), place, ranking.get(0).rate()))
                .collect(joining());
        return PAGE.formatted(WIDTH, TOP + ROW * ranking.size(), NAMES, bars);
    }

    private static String draw(Bar bar, int place, double best) {
        boolean ours = bar.ours();
        double rate = bar.rate();
        long length = Math.max(1, Math.round(LONGEST_BAR * rate / best));
        return BAR.formatted(
                NAMES,
                TOP + ROW * place,
                ours ? 600 : 400,
                bar.name(),
                length,
                ours ? "#1a9e77" : "#8b949e",
                length + 8,
                Text.whole(rate));
    }
}
