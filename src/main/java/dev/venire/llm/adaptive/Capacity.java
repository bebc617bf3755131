package dev.venire.llm.adaptive;

/** How many calls a provider's servers, or one model, can take at once, as far as is known now. */
public interface Capacity {

    /** The concurrency limit. It may be read on any thread. */
    int limit();

    /** Whether one more call may be sent, beside this many. */
    boolean hasRoom(int inFlight);
}
