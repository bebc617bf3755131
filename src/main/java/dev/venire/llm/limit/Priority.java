package dev.venire.llm.limit;

import java.util.Comparator;

/**
 * A call's priority in a provider's queue. Interactive work goes before bulk work, and within each, the grade that
 * started first goes first. Finishing started grades before beginning new ones keeps few grades half done.
 *
 * @param gradeNumber the sequence number of the call's grade, which is higher for later grades
 */
public record Priority(boolean bulk, long gradeNumber) {
    static final Comparator<Priority> ORDER =
            Comparator.comparing(Priority::bulk).thenComparingLong(Priority::gradeNumber);
}
