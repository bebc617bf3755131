package dev.venire.support.statistics;

/** A sample proportion with its 95% Wilson score interval. The value and both bounds are NaN for an empty sample. */
public record Proportion(double successes, double trials) {
    private static final double Z = 1.96;

    public double value() {
        return successes / trials;
    }

    public double low() {
        return bound(-Z);
    }

    public double high() {
        return bound(Z);
    }

    private double bound(double z) {
        return (successes + z * z / 2 + z * Math.sqrt(successes * (1 - value()) + z * z / 4)) / (trials + z * z);
    }
}
