package dev.venire.rubric.math;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Pairs the items of two lists. */
final class Matching {
    private Matching() {}

    static <T> boolean inOrder(List<T> first, List<T> second, BiPredicate<T, T> equal) {
        return first.size() == second.size()
                && IntStream.range(0, first.size()).allMatch(i -> equal.test(first.get(i), second.get(i)));
    }

    /** Each item is used once, so 1, 1, 2 does not match 1, 2, 2. */
    static <T> boolean inAnyOrder(List<T> first, List<T> second, BiPredicate<T, T> equal) {
        if (first.size() != second.size()) {
            return false;
        }
        List<T> unmatched = new ArrayList<>(second);
        for (T item : first) {
            int match = Iterables.indexOf(unmatched, other -> equal.test(item, other));
            if (match < 0) {
                return false;
            }
            unmatched.remove(match);
        }
        return true;
    }
}
