package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@code finally} block of asynchronous work: its action runs exactly once, whether the work yields an item, fails,
 * throws while it is being built, or is cancelled.
 *
 * <p>A {@link Uni}'s own {@code onTermination} and {@code eventually} do not serve. They run again if a later step of
 * the chain is cancelled, and are never attached if building the work throws.
 *
 * <p>Take what the action releases in the step that returns the result, which must be subscribed to once.
 */
public final class Finally {
    private Finally() {}

    public static <T> Uni<T> run(Supplier<Uni<T>> work, Runnable action) {
        return runWithItem(work, item -> action.run());
    }

    /** The action gets the work's item, or null if the work failed or was cancelled. */
    public static <T> Uni<T> runWithItem(Supplier<Uni<T>> work, Consumer<@Nullable T> action) {
        AtomicBoolean ended = new AtomicBoolean();
        return Uni.createFrom().<T>deferred(work::get).onTermination().invoke((item, failure, cancelled) -> {
            if (ended.compareAndSet(false, true)) {
                action.accept(item);
            }
        });
    }
}
