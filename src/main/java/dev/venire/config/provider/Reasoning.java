package dev.venire.config.provider;

/**
 * How much a judge's model may reason before it answers. These records are printed into {@link JudgeSettings#identity},
 * so renaming one of them, or a component, would change the keys of cached votes.
 */
public sealed interface Reasoning {
    default boolean isOff() {
        return false;
    }

    /** No reasoning parameter is sent, so the model's default applies. */
    record Unset() implements Reasoning {}

    /** An effort level such as {@code low}, in the provider's own terms. */
    record Effort(String level) implements Reasoning {
        @Override
        public boolean isOff() {
            return level.equals("none");
        }

        /** The nearest of low, medium and high, which are the levels that nearly every reasoning model has. */
        public Effort nearestCommonLevel() {
            return switch (level) {
                case "none", "minimal" -> new Effort("low");
                case "xhigh", "max" -> new Effort("high");
                default -> this;
            };
        }
    }

    /** A budget of reasoning tokens. */
    record Budget(int tokens) implements Reasoning {}
}
