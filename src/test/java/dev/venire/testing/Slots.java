package dev.venire.testing;

import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.LongSupplier;

/** Makes a fake provider work on only so many calls at once, as a model server does. */
public final class Slots {
    /** In place of a status: the calls beyond the slots wait in order, and the server says nothing. */
    public static final int SILENT_QUEUE = 0;

    private record Job(HttpServerRequest request, LongSupplier millis, Runnable answer) {}

    private final int slots;
    private final int statusWhenFull;
    private final Queue<Job> queue = new ArrayDeque<>();
    private int busy;
    private int throttled;
    private long busyMillis;

    public Slots(int slots, int statusWhenFull) {
        this.slots = slots;
        this.statusWhenFull = statusWhenFull;
    }

    /** The answer, given after the call has held a slot for this long. */
    public FakeProvider.Answer serve(long millis, FakeProvider.Answer answer) {
        return request -> serve(request, () -> millis, () -> answer.send(request));
    }

    /** The time is asked for when the call gets its slot. */
    public synchronized void serve(HttpServerRequest request, LongSupplier millis, Runnable answer) {
        if (busy == slots && statusWhenFull != SILENT_QUEUE) {
            throttled++;
            FakeProvider.error(statusWhenFull, "No free slot.").send(request);
        } else {
            queue.add(new Job(request, millis, answer));
            startNext();
        }
    }

    public synchronized int throttled() {
        return throttled;
    }

    /** The time that all slots together have worked. */
    public synchronized long busyMillis() {
        return busyMillis;
    }

    /** A call whose caller has left is dropped from the queue. */
    private void startNext() {
        while (busy < slots && !queue.isEmpty()) {
            Job job = queue.remove();
            if (!job.request().response().closed()) {
                long millis = job.millis().getAsLong();
                busy++;
                busyMillis += millis;
                FakeProvider.VERTX.setTimer(millis, timer -> finish(job));
            }
        }
    }

    private synchronized void finish(Job job) {
        busy--;
        job.answer().run();
        startNext();
    }
}
