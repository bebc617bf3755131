package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Keeps a stream from holding on to its last item. */
public final class Detached {
    private Detached() {}

    /**
     * Runs the work so that nothing refers to its steps once it has ended. Mutiny's concatenation keeps the chain of
     * its last item, with all that the steps captured, until the next item comes. In an idle stream that is for ever.
     */
    public static <T> Uni<T> run(Supplier<Uni<T>> work) {
        return Uni.createFrom()
                .emitter(emitter ->
                        emitter.onTermination(work.get().subscribe().with(emitter::complete, emitter::fail)::cancel));
    }
}
