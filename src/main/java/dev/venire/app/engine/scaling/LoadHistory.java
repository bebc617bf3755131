package dev.venire.app.engine.scaling;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.ToDoubleFunction;

/**
 * The samples of the last {@link #WINDOW}. They are kept whole, and not as sums, because a later reply can still change
 * what one of them counts for. Each stands for the time since the one before, as a busy replica takes them late.
 */
final class LoadHistory {

    /** It is longer than the time between two scrapes, so that no burst can fall between them. */
    static final Duration WINDOW = Duration.ofSeconds(30);

    private record Interval(long start, long end, LoadSample sample) {}

    private final Deque<Interval> intervals = new ArrayDeque<>();
    private long end;

    LoadHistory(long now) {
        this.end = now;
    }

    synchronized void add(LoadSample sample, long now) {
        intervals.addLast(new Interval(end, now, sample));
        end = now;
        while (now - intervals.getFirst().end() >= WINDOW.toNanos()) {
            intervals.removeFirst();
        }
    }

    /** The mean of a value over the last part of the window. The time before the first sample counts as 0. */
    synchronized double mean(Duration period, ToDoubleFunction<LoadSample> value) {
        long start = end - period.toNanos();
        double sum = 0;
        for (Interval interval : intervals) {
            long overlap = Math.min(interval.end() - interval.start(), interval.end() - start);
            sum += overlap > 0 ? (double) overlap * value.applyAsDouble(interval.sample()) : 0;
        }
        return sum / (double) period.toNanos();
    }
}
