package dev.venire.offline.statistics;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.jspecify.annotations.Nullable;

/** 95% intervals. */
public final class ConfidenceIntervals {
    private static final int RESAMPLES = 1_000;

    /** Keeps the time down for very many units, whose interval is narrow anyway. */
    private static final long MAX_DRAWS = 50_000_000;

    private ConfidenceIntervals() {}

    /** A seeded percentile bootstrap. Cases that are not independent belong in one unit. */
    public static <T> @Nullable List<Double> bootstrap(List<T> units, long seed, ToDoubleFunction<List<T>> statistic) {
        SplittableRandom random = new SplittableRandom(seed);
        return units.size() < 2
                ? null
                : central(DoubleStream.generate(() -> statistic.applyAsDouble(random.ints(units.size(), 0, units.size())
                                .mapToObj(units::get)
                                .toList()))
                        .limit(Math.max(100, Math.min(RESAMPLES, MAX_DRAWS / units.size()))));
    }

    /** The middle 95% of the values that are defined, if at least half of them are. */
    public static @Nullable List<Double> central(DoubleStream values) {
        double[] all = values.toArray();
        double[] defined = Arrays.stream(all).filter(Double::isFinite).toArray();
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
        return 2 * defined.length <= all.length
                ? null
                : List.of(percentile.evaluate(defined, 2.5), percentile.evaluate(defined, 97.5));
    }
}
