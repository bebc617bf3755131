package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.memory.ArrivalBudget;
import dev.venire.support.memory.HeapShares;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.operators.AbstractMulti;
import io.smallrye.mutiny.subscription.MultiSubscriber;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Flow;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request's body as a stream of items, with back-pressure: it takes more from the socket only when the
 * subscriber wants an item and none is buffered.
 */
public final class RequestStreamReader<T> {
    /** What a stream that is held back may have buffered, beyond any HTTP/2 window: one chunk and a small message. */
    private static final int BUFFERED_BYTES = InboundBuffer.SMALL_BYTES;

    private static final WeightedSemaphore BUFFERS = new WeightedSemaphore(Long.MAX_VALUE, HeapShares.streamBuffers());

    /** How long a shutdown waits to see whether a silent client has ended its stream. */
    private static final Duration END_WAIT = Duration.ofMillis(500);

    /** Blank lines are not items, so a client that keeps sending them could otherwise put that wait off for ever. */
    private static final Duration MAX_END_WAIT = Duration.ofSeconds(5);

    private static final long NO_TIMER = -1;

    /** Splits a body that arrives in chunks into items. It buffers the item that is still arriving. */
    public interface Splitter<T> {
        /** The items that this chunk completes. */
        List<T> split(Buffer chunk);

        /** The incomplete item, if any, that is left when the body ends. */
        List<T> remainder();
    }

    private final Context context = requireNonNull(Vertx.currentContext(), "calls arrive on an event loop");
    private final HttpServerRequest request;
    private final ArrivalBudget.Sender sender = InboundBuffer.newSender();
    private final Splitter<T> splitter;
    private final long heldBytes;
    private ContentDecoder decoder = new ContentDecoder.Identity();
    private WeightedSemaphore.@Nullable Permit permit;
    private final Queue<T> received = new ArrayDeque<>();
    private @Nullable MultiSubscriber<? super T> subscriber;
    private long demand;
    private boolean fetching;
    private boolean waitingForRoom;
    private long slowItemTimer = NO_TIMER;

    /** Whether the last chunk has arrived. Its content may not all have been split yet. */
    private boolean bodyEnded;

    private boolean ended;
    private boolean stopping;
    private long stoppingSince;
    private long endWaitTimer = NO_TIMER;
    private volatile boolean stoppedEarly;

    /**
     * Whether the call has ended. After a reset, Vert.x still delivers what it had buffered, and throws if asked for
     * more.
     */
    private boolean closed;

    /** The stream's consumer may itself hold {@code consumerBytes} for as long as the stream is open. */
    public RequestStreamReader(
            RoutingContext call, long consumerBytes, Function<ArrivalBudget.Sender, Splitter<T>> newSplitter) {
        this.request = call.request();
        this.splitter = newSplitter.apply(sender);
        this.heldBytes = consumerBytes
                + BUFFERED_BYTES
                + (request.version() == HttpVersion.HTTP_2 ? HeapShares.streamWindow() : BUFFERED_BYTES);
        request.pause().handler(this::receive).endHandler(unused -> end());
        call.addEndHandler(unused -> close());
    }

    /**
     * Takes no more items, for a shutdown. Those that were taken are answered, and if there are others, the client is
     * then told to send them elsewhere. The body's end is read only on demand, so it may have arrived unseen, and this
     * reads on until it finds the end or another item.
     */
    public void stopReading() {
        if (!stopping && !ended && !closed) {
            stoppingSince = System.nanoTime();
            restartEndWait();
        }
        stopping = true;
        deliver();
    }

    /** Returns the answers to the items. They end with UNAVAILABLE if {@link #stopReading} left some unread. */
    public <R> Multi<R> process(Function<Multi<T>, Multi<R>> work) {
        return work.apply(items())
                .onCompletion()
                .call(() -> stoppedEarly
                        ? Uni.createFrom().failure(ApiError.SHUTTING_DOWN.toException())
                        : Uni.createFrom().voidItem());
    }

    /** Whether the client is being made to wait. If so, items have been read, and their answers will follow. */
    public boolean isBackPressured() {
        return subscriber != null && !fetching && !ended;
    }

    /**
     * The items, for one subscriber. A broken connection does not fail or complete them: it cancels the response, which
     * cancels this.
     */
    public Multi<T> items() {
        return new AbstractMulti<>() {
            @Override
            public void subscribe(MultiSubscriber<? super T> downstream) {
                subscriber = closed ? null : downstream;
                downstream.onSubscribe(new Demand());
                if (!closed) {
                    failOnError(RequestStreamReader.this::open);
                }
            }
        };
    }

    private void open() {
        decoder = ContentDecoder.of(request);
        permit = BUFFERS.acquireOrThrow(1, heldBytes);
        RequestBody.acceptContinue(request);
    }

    private void receive(Buffer chunk) {
        if (!closed && !ended) {
            decoder.feed(chunk);
            failOnError(this::readPiece);
        }
    }

    private void end() {
        bodyEnded = true;
        if (!closed && !ended) {
            failOnError(this::readPiece);
        }
    }

    /** Splits one piece of the content, or asks for a chunk if there is none. */
    private void readPiece() {
        Buffer piece = decoder.next();
        if (piece != null) {
            received.addAll(splitter.split(piece));
        } else if (bodyEnded) {
            decoder.checkComplete();
            ended = true;
            received.addAll(splitter.remainder());
        } else {
            request.fetch(1);
            if (stopping && System.nanoTime() - stoppingSince < MAX_END_WAIT.toNanos()) {
                restartEndWait();
            }
            return;
        }
        fetching = false;
        deliver();
    }

    /** Each piece is a task of its own, so that a body which inflates without end cannot monopolise the loop. */
    private void readMore() {
        waitingForRoom = !sender.hasRoomOrElseCall(() -> context.runOnContext(unused -> {
            waitingForRoom = false;
            deliver();
        }));
        if (!waitingForRoom) {
            fetching = true;
            limitTimeIfOthersWait();
            context.runOnContext(unused -> {
                if (!closed && !ended) {
                    failOnError(this::readPiece);
                }
            });
        }
    }

    private void limitTimeIfOthersWait() {
        if (slowItemTimer == NO_TIMER && sender.isOverdrawn()) {
            ApiError tooSlow = ApiError.deadlineExceeded("a large request did not arrive within 2 minutes");
            slowItemTimer =
                    context.owner().setTimer(RequestBody.TIMEOUT.toMillis(), unused -> fail(tooSlow.toException()));
        }
    }

    private void stopSlowItemTimer() {
        if (slowItemTimer != NO_TIMER) {
            context.owner().cancelTimer(slowItemTimer);
            slowItemTimer = NO_TIMER;
        }
    }

    /** It starts again after each fetch, so that a busy event loop cannot run it before what has already arrived. */
    private void restartEndWait() {
        context.owner().cancelTimer(endWaitTimer);
        endWaitTimer = context.owner().setTimer(END_WAIT.toMillis(), unused -> {
            if (!ended) {
                dropTheRest();
                deliver();
            }
        });
    }

    private void dropTheRest() {
        stoppedEarly = true;
        received.clear();
        ended = true;
        // Others may be waiting for the room that a dropped message holds.
        sender.close();
    }

    private void failOnError(Runnable step) {
        try {
            step.run();
        } catch (OverloadedException | InvalidInputException | ApiError.ApiException e) {
            fail(e);
        }
    }

    private void fail(RuntimeException failure) {
        MultiSubscriber<? super T> last = subscriber;
        close();
        if (last != null) {
            last.onFailure(failure);
        }
    }

    private void close() {
        closed = true;
        subscriber = null;
        stopSlowItemTimer();
        decoder.close();
        sender.close();
        if (permit != null) {
            permit.close();
        }
    }

    private void deliver() {
        if (stopping && !(received.isEmpty() && splitter.remainder().isEmpty())) {
            dropTheRest();
        }
        while (subscriber != null && demand > 0 && !received.isEmpty()) {
            demand--;
            stopSlowItemTimer();
            subscriber.onItem(received.remove());
        }
        if (subscriber == null || !received.isEmpty()) {
            return;
        }
        if (ended) {
            subscriber.onCompletion();
            subscriber = null;
        } else if ((demand > 0 || stopping) && !fetching && !waitingForRoom) {
            readMore();
        }
    }

    private final class Demand implements Flow.Subscription {
        @Override
        public void request(long more) {
            context.runOnContext(unused -> {
                demand = LongMath.saturatedAdd(demand, more);
                deliver();
            });
        }

        @Override
        public void cancel() {
            context.runOnContext(unused -> subscriber = null);
        }
    }
}
