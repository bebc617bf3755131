package dev.venire.llm.adaptive;

/** The ways in which a server turns a call away because of load. */
public enum Throttle {
    /** HTTP 429. It often stands for a quota of the whole account, which throttled calls use up too. */
    RATE_LIMITED(1),

    /** HTTP 503, 529 and the like. Large services also send these at random, so each is weaker evidence. */
    SERVER_FULL(0.5);

    private final double weight;

    Throttle(double weight) {
        this.weight = weight;
    }

    double weight() {
        return weight;
    }
}
