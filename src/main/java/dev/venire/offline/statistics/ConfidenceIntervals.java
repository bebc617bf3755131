package dev.venire.offline.statistics;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.jspecify.annotations.Nullable;

/** Computes 95% confidence intervals, each as a list of its lower and upper bound, or null if it is undefined. */
public final class ConfidenceIntervals {
    private static final int MAX_RESAMPLES = 1_000;

    /** Reduces the resamples for very large samples, to bound the running time. Their interval is narrow anyway. */
    private static final long MAX_DRAWS = 50_000_000;

    private ConfidenceIntervals() {}

    /** Runs a seeded percentile bootstrap over the units. Cases that are not independent must be in the same unit. */
    public static <T> @Nullable List<Double> bootstrap(List<T> units, long seed, ToDoubleFunction<List<T>> statistic) {
        SplittableRandom random = new SplittableRandom(seed);
        return units.size() < 2
                ? null
                : percentileInterval(DoubleStream.generate(
                                () -> statistic.applyAsDouble(random.ints(units.size(), 0, units.size())
                                        .mapToObj(units::get)
                                        .toList()))
                        .limit(Math.max(100, Math.min(MAX_RESAMPLES, MAX_DRAWS / units.size()))));
    }

    /**
     * Returns the 2.5th and 97.5th percentiles of the finite values, or null unless more than half of them are finite.
     */
    public static @Nullable List<Double> percentileInterval(DoubleStream values) {
        double[] all = values.toArray();
        double[] defined = Arrays.stream(all).filter(Double::isFinite).toArray();
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
        return 2 * defined.length <= all.length
                ? null
                : List.of(percentile.evaluate(defined, 2.5), percentile.evaluate(defined, 97.5));
    }
}
