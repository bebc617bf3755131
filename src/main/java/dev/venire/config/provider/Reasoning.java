package dev.venire.config.provider;

/**
 * How much a judge's model may reason before it answers. These records are printed into {@link JudgeSettings#identity},
 * so renaming one of them, or a component, would change the keys of cached votes.
 */
public sealed interface Reasoning {
    /** No reasoning parameter is sent, so the model's default applies. */
    record Unset() implements Reasoning {}

    /** An effort level such as {@code low}, in the provider's own terms. */
    record Effort(String level) implements Reasoning {
        public boolean isOff() {
            return level.equals("none");
        }
    }

    /** A budget of reasoning tokens. */
    record Budget(int tokens) implements Reasoning {}
}
