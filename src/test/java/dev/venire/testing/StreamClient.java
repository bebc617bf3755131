package dev.venire.testing;

import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Channel;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/**
 * A client of {@code GradeStream} that sends as fast as flow control allows, and reads nothing until {@link #read} is
 * called.
 */
public final class StreamClient implements ClientResponseObserver<GradeRequest, Grade> {
    public final AtomicInteger sent = new AtomicInteger();
    public final AtomicInteger answered = new AtomicInteger();

    /** The grades so far, in the order in which they arrived. */
    public final Queue<Grade> received = new ConcurrentLinkedQueue<>();

    /** All grades in the order of their requests, once the stream has ended. */
    public final CompletableFuture<List<Grade>> grades = new CompletableFuture<>();

    private final int total;
    private final IntFunction<GradeRequest> requests;
    private ClientCallStreamObserver<GradeRequest> call;

    public StreamClient(Channel channel, int total, IntFunction<GradeRequest> requests) {
        this.total = total;
        this.requests = requests;
        GradingServiceGrpc.newStub(channel).gradeStream(this);
    }

    public StreamClient read() {
        call.request(Integer.MAX_VALUE);
        return this;
    }

    public void cancel() {
        call.cancel("the test is done", null);
    }

    @Override
    public void beforeStart(ClientCallStreamObserver<GradeRequest> requestStream) {
        call = requestStream;
        call.disableAutoRequestWithInitial(0);
        call.setOnReadyHandler(() -> {
            while (call.isReady() && sent.get() < total) {
                call.onNext(requests.apply(sent.getAndIncrement()));
                if (sent.get() == total) {
                    call.onCompleted();
                }
            }
        });
    }

    @Override
    public void onNext(Grade grade) {
        received.add(grade);
        answered.incrementAndGet();
    }

    @Override
    public void onError(Throwable failure) {
        grades.completeExceptionally(failure);
    }

    @Override
    public void onCompleted() {
        grades.complete(received.stream()
                .sorted(Comparator.comparingInt(Grade::getIndex))
                .toList());
    }
}
