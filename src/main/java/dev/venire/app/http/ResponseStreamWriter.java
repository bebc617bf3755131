package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import dev.venire.support.auth.Caller;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.MultiSubscriber;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Writes a stream to a connection one item at a time, asking for the next only when the connection has room. All
 * writing happens on the connection's own event loop.
 */
public abstract class ResponseStreamWriter<T> implements MultiSubscriber<T> {
    /** A client that does not read holds its grades' share of admission, so it may not do that for ever. */
    private static final Duration MAX_STALL = Duration.ofMinutes(10);

    private static final long NO_TIMER = -1;

    private final Context context = requireNonNull(Vertx.currentContext(), "calls arrive on an event loop");
    private final Caller caller;
    private final Drain drain;
    private final HttpServerResponse response;
    private Runnable onDrain = () -> {};
    private Flow.@Nullable Subscription subscription;
    private Future<Void> lastWrite = Future.succeededFuture();
    private boolean waitingForRoom;
    private boolean cancelled;
    private long stallTimer = NO_TIMER;

    public ResponseStreamWriter(RoutingContext call) {
        this.caller = ApiKeyFilter.callerOf(call);
        this.drain = Drain.of(call);
        this.response = call.response().drainHandler(unused -> resume());
        call.addEndHandler(ended -> {
            cancel();
            if (ended.failed()) {
                drain.leave(this);
            }
        });
    }

    /** The future ends when the item has left for the socket. */
    protected abstract Future<Void> write(T item);

    protected abstract void finish();

    protected abstract void refuse(ApiError error);

    public final boolean hasRoom() {
        return !response.ended() && !response.writeQueueFull();
    }

    /**
     * Trailers must not queue behind unsent data. Vert.x writes them without a promise, so a reset of that one stream
     * would close the connection, with all its calls.
     */
    public final void endOnceSent() {
        if (lastWrite.isComplete()) {
            response.end();
            return;
        }
        long timer = context.owner().setTimer(MAX_STALL.toMillis(), unused -> response.reset());
        lastWrite.onComplete(sent -> {
            context.owner().cancelTimer(timer);
            if (sent.succeeded() && !response.ended()) {
                response.end();
            }
        });
    }

    public final Caller caller() {
        return caller;
    }

    public final void reply(Multi<T> responses) {
        if (drain.enter(this)) {
            responses.subscribe().withSubscriber(this);
        } else {
            abort(ApiError.SHUTTING_DOWN);
        }
    }

    /** By default, a call goes on when the server begins to shut down. */
    public final void whenDraining(Runnable step) {
        onDrain = step;
    }

    final void drain() {
        onLoop(() -> onDrain.run());
    }

    final void evict() {
        onLoop(() -> abort(ApiError.SHUTTING_DOWN));
    }

    private void resume() {
        if (waitingForRoom && subscription != null) {
            waitingForRoom = false;
            stopStallTimer();
            subscription.request(1);
        }
    }

    /** A shutdown goes on waiting for what was written and has not yet been sent. */
    private void cancel() {
        cancelled = true;
        lastWrite.onComplete(sent -> drain.leave(this));
        stopStallTimer();
        if (subscription != null) {
            subscription.cancel();
        }
    }

    /** Stops the work, and tells a client that is still there why. */
    public final void abort(ApiError error) {
        if (!cancelled) {
            cancel();
            refuse(error);
        }
    }

    @Override
    public final void onSubscribe(Flow.Subscription given) {
        subscription = given;
        if (cancelled) {
            given.cancel();
        } else {
            given.request(1);
        }
    }

    @Override
    public final void onItem(T item) {
        onLoop(() -> {
            // A write may end the response, and so the call, before it returns.
            Promise<Void> sent = Promise.promise();
            lastWrite = sent.future();
            write(item).onComplete(sent);
            waitingForRoom = true;
            if (hasRoom()) {
                resume();
            } else if (!cancelled) {
                stallTimer = context.owner()
                        .setTimer(
                                MAX_STALL.toMillis(),
                                timer -> abort(ApiError.late("the client has read nothing for 10 minutes")));
            }
        });
    }

    @Override
    public final void onFailure(Throwable failure) {
        onLoop(() -> abort(ApiError.of(failure)));
    }

    @Override
    public final void onCompletion() {
        onLoop(() -> {
            cancel();
            finish();
        });
    }

    private void stopStallTimer() {
        if (stallTimer != NO_TIMER) {
            context.owner().cancelTimer(stallTimer);
            stallTimer = NO_TIMER;
        }
    }

    private void onLoop(Runnable step) {
        context.runOnContext(unused -> {
            if (!cancelled) {
                step.run();
            }
        });
    }
}
