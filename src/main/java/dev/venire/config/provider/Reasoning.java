package dev.venire.config.provider;

/** How much a judge may think before it answers. */
public sealed interface Reasoning {
    /** Whatever the model does when it is not told. */
    record Unset() implements Reasoning {}

    /** A level, in the provider's own word for it. */
    record Effort(String level) implements Reasoning {
        public boolean isOff() {
            return level.equals("none");
        }
    }

    /** A number of tokens. */
    record Budget(int tokens) implements Reasoning {}
}
