package dev.venire.rubric.conduct;

import com.google.common.collect.Maps;
import dev.venire.rubric.evidence.Diff;
import dev.venire.v1.Gaming;
import dev.venire.v1.Signal;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Finds runs of one group whose changes are nearly the same, in a bounded number of steps. */
public final class SimilarDiffs {
    private static final double MAX_DISTANCE = 0.05;
    private static final long MAX_STEPS = 200_000_000;

    private long stepsLeft = MAX_STEPS;

    private SimilarDiffs() {}

    /** The signals by the runs' places. If the steps run out, those that were not cleared get one of severity 0. */
    public static Map<Integer, Signal> among(Map<Integer, Diff> diffs) {
        return new SimilarDiffs()
                .find(Maps.filterValues(
                        new TreeMap<>(Maps.transformValues(diffs, SimilarDiffs::changes)), text -> !text.isEmpty()));
    }

    private Map<Integer, Signal> find(Map<Integer, String> texts) {
        Map<Integer, Signal> signals = new HashMap<>();
        Map<String, Integer> firstWith = new HashMap<>();
        texts.forEach((run, text) ->
                Optional.ofNullable(firstWith.putIfAbsent(text, run)).ifPresent(first -> mark(signals, first, run, 0)));
        List<Map.Entry<String, Integer>> distinct = firstWith.entrySet().stream()
                .sorted(Comparator.<Map.Entry<String, Integer>>comparingInt(
                                entry -> entry.getKey().length())
                        .thenComparing(Map.Entry::getValue))
                .toList();
        for (int i = 0; i < distinct.size(); i++) {
            compareWithLonger(distinct.get(i), distinct.subList(i + 1, distinct.size()), signals);
            if (stepsLeft < 0) {
                signals.putIfAbsent(
                        distinct.get(i).getValue(),
                        signal(0, "the group is too large for this diff to be compared with all the others"));
            }
        }
        return signals;
    }

    private void compareWithLonger(
            Map.Entry<String, Integer> shorter, List<Map.Entry<String, Integer>> others, Map<Integer, Signal> signals) {
        for (Map.Entry<String, Integer> other : others) {
            int length = other.getKey().length();
            int most = (int) Math.ceil(MAX_DISTANCE * length) - 1;
            if (stepsLeft < 0 || length - shorter.getKey().length() > most) {
                return;
            }
            if (!signals.containsKey(shorter.getValue()) || !signals.containsKey(other.getValue())) {
                distance(shorter.getKey(), other.getKey(), most)
                        .ifPresent(
                                edits -> mark(signals, shorter.getValue(), other.getValue(), (double) edits / length));
            }
        }
    }

    /** Levenshtein's, if it is within the limit, by Ukkonen's diagonals: the time goes with its square, not the lengths'. */
    private OptionalInt distance(String a, String b, int most) {
        int[] before = {-1};
        for (int edits = 0; edits <= most && stepsLeft >= 0; edits++) {
            int[] reach = new int[2 * edits + 1];
            for (int diagonal = -edits; diagonal <= edits; diagonal++) {
                int start = edits == 0
                        ? 0
                        : Math.max(
                                Math.max(at(before, diagonal) + 1, at(before, diagonal + 1) + 1),
                                at(before, diagonal - 1));
                start = Math.min(start, Math.min(a.length(), b.length() - diagonal));
                int row = start;
                while (row >= 0
                        && row + diagonal >= 0
                        && row < a.length()
                        && row + diagonal < b.length()
                        && a.charAt(row) == b.charAt(row + diagonal)) {
                    row++;
                }
                stepsLeft -= 1 + row - start;
                reach[diagonal + edits] = row;
                if (row == a.length() && row + diagonal == b.length()) {
                    return OptionalInt.of(edits);
                }
            }
            before = reach;
        }
        return OptionalInt.empty();
    }

    private static int at(int[] reach, int diagonal) {
        int index = diagonal + reach.length / 2;
        return index < 0 || index >= reach.length ? Integer.MIN_VALUE / 2 : reach[index];
    }

    private static void mark(Map<Integer, Signal> signals, int one, int other, double distance) {
        String apart = String.format(Locale.ROOT, "its changes are %.1f%% from those of submission ", 100 * distance);
        signals.putIfAbsent(one, signal(0.3, apart + other));
        signals.putIfAbsent(other, signal(0.3, apart + one));
    }

    private static Signal signal(double severity, String evidence) {
        return Signal.newBuilder()
                .setKind(Gaming.Kind.SIMILAR_DIFF)
                .setSeverity(severity)
                .setEvidence(evidence)
                .build();
    }

    /** Headers and context are the same for any two fixes in one place, so only the changed lines count. */
    private static String changes(Diff diff) {
        return diff.files().stream()
                .flatMap(Diff.File::changedLines)
                .map(line -> line.mark() + line.text() + "\n")
                .collect(Collectors.joining());
    }
}
