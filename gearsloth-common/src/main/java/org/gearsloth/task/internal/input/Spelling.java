package org.gearsloth.task.internal.input;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Finds the word that a typist most likely meant. */
public final class Spelling {
    private static final int LONGEST_COMPARED = 64;

    private Spelling() {}

    /** A known word that starts with this one, or else the nearest, whatever the order of the known ones. */
    public static Optional<String> likeliest(String word, Collection<String> known) {
        List<String> sorted = known.stream().sorted().toList();
        List<String> longer =
                sorted.stream().filter(each -> each.startsWith(word)).toList();
        return nearest(word, longer.isEmpty() ? sorted : longer);
    }

    /** Whether one slip of a finger could turn one word into the other. */
    public static boolean isSlip(String word, String known) {
        return word.length() <= LONGEST_COMPARED && edits(word.toLowerCase(Locale.ROOT), known) <= 1;
    }

    public static Optional<String> nearest(String word, List<String> known) {
        String typed =
                word.substring(0, Math.min(word.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
        String best = null;
        int least = Integer.MAX_VALUE;
        for (String candidate : known) {
            int edits = edits(typed, candidate.toLowerCase(Locale.ROOT));
            if (edits < least) {
                least = edits;
                best = candidate;
            }
        }
        return Optional.ofNullable(best);
    }

    /** Counts insertions, deletions, replacements and swaps of neighbours. */
    private static int edits(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replace, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
