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

/** Reads a stream from a request, taking more from it only when the subscriber wants more and none is at hand. */
public final class RequestStreamReader<T> {
    /** Finds the items in a body that comes in chunks. It holds the one that is still arriving, until it is closed. */
    public interface Cutter<T> {
        /** The items that this chunk completes. Throws {@link OverloadedException} if there is no room for the next. */
        List<T> cut(Buffer chunk);

        /** What is left when the body has ended. */
        List<T> rest();

        void close();
    }

    private final Context context = requireNonNull(Vertx.currentContext(), "calls arrive on an event loop");
    private final HttpServerRequest request;
    private final Cutter<T> cutter;
    private final Queue<T> received = new ArrayDeque<>();
    private @Nullable MultiSubscriber<? super T> subscriber;
    private long demand;
    private boolean pulling;
    private boolean ended;
    private volatile boolean cutOff;

    /** After a reset, Vert.x still hands over what it had buffered, and throws if it is asked for more. */
    private boolean closed;

    public RequestStreamReader(RoutingContext call, Cutter<T> cutter) {
        this.request = call.request();
        this.cutter = cutter;
        request.pause().handler(this::receive).endHandler(unused -> end());
        call.addEndHandler(unused -> close());
        RequestBody.acceptContinue(request);
    }

    /** Takes nothing more. What was taken is finished, and then the client is told to send the rest elsewhere. */
    public void cutOff() {
        if (!ended || !received.isEmpty()) {
            cutOff = true;
            received.clear();
            ended = true;
            drain();
        }
    }

    /** The answers to the items. They do not end well if the items were cut off. */
    public <R> Multi<R> through(Function<Multi<T>, Multi<R>> work) {
        return work.apply(items())
                .onCompletion()
                .call(() -> cutOff
                        ? Uni.createFrom().failure(ApiError.SHUTTING_DOWN.raise())
                        : Uni.createFrom().voidItem());
    }

    /** Whether the client is being kept waiting. Items have been taken, so answers to them will follow. */
    public boolean isHeldBack() {
        return subscriber != null && !pulling && !ended;
    }

    /** For one subscriber. A broken connection neither fails nor ends it: that cancels the reply, and with it this. */
    public Multi<T> items() {
        return new AbstractMulti<>() {
            @Override
            public void subscribe(MultiSubscriber<? super T> given) {
                subscriber = closed ? null : given;
                given.onSubscribe(new Demand());
            }
        };
    }

    private void receive(Buffer chunk) {
        pulling = false;
        if (closed || ended) {
            return;
        }
        try {
            received.addAll(cutter.cut(chunk));
            drain();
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
            received.addAll(cutter.rest());
            drain();
        }
    }

    private void close() {
        closed = true;
        subscriber = null;
        cutter.close();
    }

    private void drain() {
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
        } else if (demand > 0 && !pulling) {
            pulling = true;
            request.fetch(1);
        }
    }

    private final class Demand implements Flow.Subscription {
        @Override
        public void request(long more) {
            context.runOnContext(unused -> {
                demand = LongMath.saturatedAdd(demand, more);
                drain();
            });
        }

        @Override
        public void cancel() {
            context.runOnContext(unused -> subscriber = null);
        }
    }
}
