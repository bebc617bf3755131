package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import dev.venire.grading.admission.Admission;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.concurrent.WeightedSemaphore;
import io.grpc.Status;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.MultiSubscriber;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Writes a response one item at a time, with back-pressure: it asks for the next item only when the connection has
 * room. It cancels the work when the client leaves. All writing happens on the connection's event loop.
 */
public abstract class ResponseStreamWriter<T> implements MultiSubscriber<T> {
    /** A client that does not read keeps its grades admitted, so it is cut off after this long. */
    private static final Duration STALL_TIMEOUT = Duration.ofMinutes(10);

    private static final long NO_TIMER = -1;

    private final Context context = requireNonNull(Vertx.currentContext(), "calls arrive on an event loop");
    private final Caller caller;
    private final MemoryAccount memory;
    private final Admission admission;
    private final OpenCalls openCalls;
    private final CallOutcome outcome;
    private final HttpServerRequest request;
    private final HttpServerResponse response;
    private final boolean tooLate;

    private Runnable onDraining = () -> {};
    private Flow.@Nullable Subscription subscription;
    private Future<Void> lastWrite = Future.succeededFuture();
    private boolean waitingForRoom;
    private boolean cancelled;
    private long stallTimer = NO_TIMER;

    protected ResponseStreamWriter(RoutingContext call) {
        this.caller = CallContext.callerOf(call);
        this.memory = CallContext.memoryOf(call);
        this.admission = CallContext.admissionOf(call);
        this.openCalls = CallContext.openCallsOf(call);
        this.outcome = CallOutcome.of(call);
        this.request = call.request();
        this.response = call.response().drainHandler(unused -> onWritable());
        call.addEndHandler(ended -> {
            if (!cancelled) {
                cancel();
            }
            if (ended.failed()) {
                openCalls.remove(this);
            }
        });
        openCalls.add(this);
        // Shutdown may have begun since the filter let this call in, and found no open call to wait for.
        this.tooLate = openCalls.isDraining();
        if (tooLate) {
            onFailure(ApiError.SHUTTING_DOWN.toException());
        }
    }

    /** The future completes once HTTP/2 flow control no longer holds the item back. */
    protected abstract Future<Void> write(T item);

    protected abstract void finish();

    protected abstract void fail(ApiError error);

    /** Whether the response may have many items. */
    protected abstract boolean isStream();

    /**
     * Counts a write against admission for as long as it waits for the client, so that clients which do not read cannot
     * fill the heap. It is not counted for ever: one that has not been read in time ends its call.
     */
    protected final Future<Void> counted(Future<Void> write, long bytes) {
        if (!write.isComplete()) {
            WeightedSemaphore.Permit permit = memory.charge(bytes);
            long timer = context.owner().setTimer(STALL_TIMEOUT.toMillis(), unused -> cutOff());
            write.onComplete(sent -> {
                context.owner().cancelTimer(timer);
                permit.close();
            });
        }
        return write;
    }

    /** A response that has ended cannot be reset. */
    private void cutOff() {
        outcome.fail(Status.Code.DEADLINE_EXCEEDED);
        if (response.ended() || !response.reset()) {
            request.connection().close();
        }
    }

    protected final boolean hasRoom() {
        return !response.ended() && !response.writeQueueFull();
    }

    /**
     * Ends the call once all its data has been sent. Vert.x writes trailers without a promise, so if they queued behind
     * data, a reset of this stream would close the whole connection ({@code
     * StreamingIT.cancellingACallWhoseAnswerIsBeingSentSparesTheOthersOnItsConnection}).
     */
    protected final void afterLastWrite(Runnable end) {
        if (lastWrite.isComplete()) {
            end.run();
            return;
        }
        long timer = context.owner().setTimer(STALL_TIMEOUT.toMillis(), unused -> cutOff());
        lastWrite.onComplete(sent -> {
            context.owner().cancelTimer(timer);
            if (sent.succeeded() && !response.ended()) {
                end.run();
            }
        });
    }

    public final Caller caller() {
        return caller;
    }

    public final MemoryAccount memory() {
        return memory;
    }

    public final void reply(Multi<T> responses) {
        if (!tooLate) {
            responses.subscribe().withSubscriber(this);
        }
    }

    /** Sets what to do when the server begins to shut down. By default the call goes on. */
    public final void onDraining(Runnable action) {
        onDraining = action;
        if (openCalls.isDraining()) {
            notifyDraining();
        }
    }

    /** For a stream that the client can resume on another replica, so that a shutdown does not wait for it. */
    public final void abortOnDraining() {
        onDraining(() -> abort(ApiError.SHUTTING_DOWN));
    }

    final void notifyDraining() {
        onLoop(() -> {
            Reconnects.afterHttp1Response(request);
            onDraining.run();
        });
    }

    final HttpServerRequest request() {
        return request;
    }

    final boolean failedBeforeRequestEnded() {
        return outcome.hasFailed() && !request.isEnded();
    }

    /** Asks for the next item, if it was waiting for room on the connection. */
    public final void onWritable() {
        if (waitingForRoom && subscription != null) {
            waitingForRoom = false;
            stopStallTimer();
            subscription.request(1);
        }
    }

    /** Stops the work. The call counts as open until its last write completes, so that a shutdown waits for that. */
    private void cancel() {
        cancelled = true;
        lastWrite.onComplete(sent -> {
            if (sent.failed()) {
                outcome.clientLeft();
            }
            openCalls.remove(this);
        });
        stopStallTimer();
        if (subscription != null) {
            subscription.cancel();
            // It refers to the request, whose memory is given back now.
            subscription = null;
        }
        memory.end();
    }

    /** Stops the work, and sends the error if the client is still there. */
    protected final void abort(ApiError error) {
        if (!cancelled) {
            outcome.fail(error.code());
            cancel();
            fail(error);
        }
    }

    @Override
    public final void onSubscribe(Flow.Subscription upstream) {
        subscription = upstream;
        if (cancelled) {
            upstream.cancel();
        } else {
            upstream.request(1);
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
                onWritable();
            } else if (!cancelled) {
                stallTimer = context.owner()
                        .setTimer(
                                STALL_TIMEOUT.toMillis(),
                                timer ->
                                        abort(ApiError.deadlineExceeded("the client has read nothing for 10 minutes")));
            }
        });
    }

    @Override
    public final void onFailure(Throwable failure) {
        if (failure instanceof OverloadedException) {
            admission.recordRefusal();
        }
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
