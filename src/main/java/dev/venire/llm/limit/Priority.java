package dev.venire.llm.limit;

import java.util.Comparator;

/**
 * A call's place in a provider's queue: interactive work before bulk work, and then the grade that started first.
 * Finishing started grades before beginning new ones keeps the number of half-done grades small.
 *
 * @param grade a number that rises with each grade
 */
public record Priority(boolean bulk, long grade) {
    static final Comparator<Priority> ORDER =
            Comparator.comparing(Priority::bulk).thenComparingLong(Priority::grade);
}
