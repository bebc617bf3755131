package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.venire.support.concurrent.OverloadedException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.operators.AbstractMulti;
import io.smallrye.mutiny.subscription.MultiSubscriber;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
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
    /**
     * Splits a body that arrives in chunks into items. It buffers the item that is still arriving, until it is closed.
     */
    public interface Splitter<T> {
        /** The items that this chunk completes. Throws {@link OverloadedException} if there is no room for the next. */
        List<T> split(Buffer chunk);

        /** The incomplete item, if any, that is left when the body ends. */
        List<T> remainder();

        void close();
    }

    private final Context context = requireNonNull(Vertx.currentContext(), "calls arrive on an event loop");
    private final HttpServerRequest request;
    private final Splitter<T> splitter;
    private final Queue<T> received = new ArrayDeque<>();
    private @Nullable MultiSubscriber<? super T> subscriber;
    private long demand;
    private boolean fetching;
    private boolean ended;
    private volatile boolean stoppedEarly;

    /**
     * Whether the call has ended. After a reset, Vert.x still delivers what it had buffered, and throws if asked for
     * more.
     */
    private boolean closed;

    public RequestStreamReader(RoutingContext call, Splitter<T> splitter) {
        this.request = call.request();
        this.splitter = splitter;
        request.pause().handler(this::receive).endHandler(unused -> end());
        call.addEndHandler(unused -> close());
        RequestBody.acceptContinue(request);
    }

    /**
     * Stops reading, for a shutdown. The items that were read are answered, and the client is then told to send the
     * rest elsewhere.
     */
    public void stopReading() {
        if (!ended || !received.isEmpty()) {
            stoppedEarly = true;
            received.clear();
            ended = true;
            deliver();
        }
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
            }
        };
    }

    private void receive(Buffer chunk) {
        fetching = false;
        if (closed || ended) {
            return;
        }
        try {
            received.addAll(splitter.split(chunk));
            deliver();
        } catch (OverloadedException e) {
            if (subscriber != null) {
                subscriber.onFailure(e);
            }
            close();
        }
    }

    private void end() {
        if (!closed && !ended) {
            ended = true;
            received.addAll(splitter.remainder());
            deliver();
        }
    }

    private void close() {
        closed = true;
        subscriber = null;
        splitter.close();
    }

    private void deliver() {
        while (subscriber != null && demand > 0 && !received.isEmpty()) {
            demand--;
            subscriber.onItem(received.remove());
        }
        if (subscriber == null || !received.isEmpty()) {
            return;
        }
        if (ended) {
            subscriber.onCompletion();
            subscriber = null;
        } else if (demand > 0 && !fetching) {
            fetching = true;
            request.fetch(1);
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
