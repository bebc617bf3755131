package dev.venire.llm.keys;

import static java.util.Objects.requireNonNull;

import dev.venire.config.network.KeyFile;
import dev.venire.config.reader.Secret;
import dev.venire.support.concurrent.EventLoop;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A provider's current API key. If it comes from a file, that is read every second on a worker thread, since watching
 * it would miss a swapped link or a network mount. The state is used only on the provider's event loop.
 */
public final class ApiKey implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ApiKey.class);
    private static final Duration READ_INTERVAL = Duration.ofSeconds(1);
    private static final Duration MAX_READ_WAIT = Duration.ofSeconds(5);
    /** How long calls wait for the file to change after a key that used to work is rejected. */
    private static final Duration MAX_RENEWAL_WAIT = Duration.ofSeconds(10);

    private static final Duration RENEWAL_CHECK_INTERVAL = Duration.ofMillis(200);

    private final Vertx vertx;
    private final EventLoop loop;
    private final @Nullable KeyFile file;
    private final List<Consumer<Secret>> listeners = new ArrayList<>();
    private @Nullable Secret current;
    private boolean warned;
    private boolean acceptedSinceLastWait;
    private long renewalDeadline = System.nanoTime();
    private volatile boolean closed;

    public ApiKey(Vertx vertx, EventLoop loop, @Nullable Secret first, @Nullable KeyFile file) {
        this.vertx = vertx;
        this.loop = loop;
        this.current = first;
        this.file = first == null ? null : file;
        if (this.file != null) {
            loop.execute(this::scheduleRead);
        }
    }

    /** The same object is returned until the key changes. */
    public @Nullable Secret current() {
        return current;
    }

    public boolean canChange() {
        return file != null;
    }

    /** It may be called on any thread. */
    public void onChange(Consumer<Secret> listener) {
        loop.execute(() -> listeners.add(listener));
    }

    public void recordAccepted() {
        acceptedSinceLastWait = true;
    }

    /**
     * Reads the file at once, and tells whether there is now another key than the rejected one.
     *
     * @param mayHaveExpired whether to wait for a renewal that is a little late. A key that has never worked is wrong
     *     and not expired, so nothing waits for it.
     */
    public Uni<Boolean> awaitReplacement(@Nullable Secret rejected, boolean mayHaveExpired) {
        if (current != rejected) {
            return Uni.createFrom().item(true);
        }
        if (mayHaveExpired && acceptedSinceLastWait) {
            acceptedSinceLastWait = false;
            renewalDeadline = System.nanoTime() + MAX_RENEWAL_WAIT.toNanos();
        }
        long deadline = mayHaveExpired ? renewalDeadline : System.nanoTime();
        Uni<Void> read = Uni.createFrom().emitter(emitter -> read().onComplete(done -> emitter.complete(null)));
        return Uni.combine().any().of(read, loop.sleep(MAX_READ_WAIT)).chain(() -> awaitChange(rejected, deadline));
    }

    @Override
    public void close() {
        closed = true;
    }

    private Uni<Boolean> awaitChange(@Nullable Secret rejected, long deadline) {
        if (current != rejected || deadline - System.nanoTime() <= 0) {
            return Uni.createFrom().item(current != rejected);
        }
        return loop.sleep(RENEWAL_CHECK_INTERVAL).chain(() -> awaitChange(rejected, deadline));
    }

    private void scheduleRead() {
        loop.schedule(READ_INTERVAL.toNanos(), () -> {
            if (!closed) {
                read().onComplete(done -> scheduleRead());
            }
        });
    }

    /** Reads run in order, so that an older key never replaces a newer one. */
    private Future<Secret> read() {
        return vertx.executeBlocking(requireNonNull(file)::read, true).onComplete(this::adopt, this::keepLastKey);
    }

    private void adopt(Secret key) {
        warned = false;
        if (!key.reveal().equals(requireNonNull(current).reveal())) {
            current = key;
            LOG.infof("%s: the key has changed", requireNonNull(file).location());
            listeners.forEach(listener -> listener.accept(key));
        }
    }

    private void keepLastKey(Throwable failure) {
        if (!warned) {
            warned = true;
            LOG.warnf("%s; the last key stays in use", failure.getMessage());
        }
    }
}
