package dev.venire.support.memory;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the bytes of messages that arrive in pieces, and whose length is not known beforehand. If they all shared one
 * limit, each could hold a part of it and none could finish. So one sender at a time may go past the limit, for as much
 * as its message needs.
 */
public final class ArrivalBudget {
    private final long sharedBytes;
    private final List<Runnable> waiting = new ArrayList<>();
    private long bytes;
    private @Nullable Sender overdrawn;

    /** The limit is {@code sharedBytes} plus one message. */
    public ArrivalBudget(long sharedBytes) {
        this.sharedBytes = sharedBytes;
    }

    public Sender newSender() {
        return new Sender();
    }

    /** The bytes that one call holds. */
    public final class Sender implements AutoCloseable {
        private long held;
        private boolean closed;
        private @Nullable Runnable onRoom;

        private Sender() {}

        /** Counts a piece that has arrived. Ask {@link #hasRoom} before reading another. */
        public void add(long pieceBytes) {
            synchronized (ArrivalBudget.this) {
                if (!closed) {
                    held += pieceBytes;
                    bytes += pieceBytes;
                }
            }
        }

        public boolean hasRoom() {
            synchronized (ArrivalBudget.this) {
                if (held == 0 || bytes - (overdrawn == null ? 0 : overdrawn.held) <= sharedBytes) {
                    return true;
                }
                overdrawn = requireNonNullElse(overdrawn, this);
                return overdrawn == this;
            }
        }

        /** If there is no room, the action runs once, on any thread, when it is worth asking again. */
        public boolean hasRoomOrElseCall(Runnable action) {
            synchronized (ArrivalBudget.this) {
                boolean room = hasRoom();
                if (!room) {
                    onRoom = action;
                    waiting.add(action);
                }
                return room;
            }
        }

        /** Whether this is the sender that has gone past the limit, for which others may be waiting. */
        public boolean isOverdrawn() {
            synchronized (ArrivalBudget.this) {
                return overdrawn == this;
            }
        }

        public void release(long messageBytes) {
            List<Runnable> woken;
            synchronized (ArrivalBudget.this) {
                long freed = Math.min(held, messageBytes);
                if (freed == 0) {
                    return;
                }
                held -= freed;
                bytes -= freed;
                overdrawn = overdrawn == this ? null : overdrawn;
                woken = List.copyOf(waiting);
                waiting.clear();
            }
            woken.forEach(Runnable::run);
        }

        @Override
        public void close() {
            synchronized (ArrivalBudget.this) {
                closed = true;
                waiting.remove(onRoom);
            }
            release(Long.MAX_VALUE);
        }
    }
}
