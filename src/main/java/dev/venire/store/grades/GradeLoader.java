package dev.venire.store.grades;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnsafeByteOperations;
import dev.venire.store.database.Database;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.memory.Footprint;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.hibernate.reactive.mutiny.Mutiny;
import org.jspecify.annotations.Nullable;

/** Reads stored grades by their row ids. It reserves memory for their bytes, and then for decoding and sending them. */
public final class GradeLoader {
    private static final Duration MAX_WAIT = Duration.ofSeconds(30);

    /** The driver's buffer, and the row's bytes. */
    private static final int READ_COPIES = 2;

    /** A row, and how many bytes will be read of it. */
    public record Wanted(long id, int bytes) {}

    /** The request is null if it was not read. */
    private record Encoded(
            long id, ByteString trace, @Nullable ByteString request) {
        long bytesToSend() {
            return Footprint.ofProtobuf(trace, Grade.getDescriptor()).toSend()
                    + (request == null
                            ? 0
                            : Footprint.ofProtobuf(request, GradeRequest.getDescriptor())
                                    .toSend());
        }

        Grade decode() {
            try {
                Grade grade = Grade.parseFrom(trace);
                return request == null
                        ? grade
                        : grade.toBuilder()
                                .setRequest(GradeRequest.parseFrom(request))
                                .build();
            } catch (InvalidProtocolBufferException e) {
                throw new IllegalStateException("the database holds a damaged message", e);
            }
        }
    }

    private final Database database;

    GradeLoader(Database database) {
        this.database = database;
    }

    /** Loads one grade with its request, ahead of any lists and exports. Retention may have deleted it. */
    Uni<Map<Long, Grade>> loadOne(MemoryAccount memory, Wanted row) {
        return load(memory, List.of(row), database.read(session -> select(session, List.of(row), true)));
    }

    /** The grades by row id, except those that retention has deleted. They take the place of the last page. */
    public Uni<Map<Long, Grade>> loadPage(MemoryAccount memory, List<Wanted> rows, boolean withRequests) {
        memory.releaseKept();
        return rows.isEmpty()
                ? Uni.createFrom().item(Map.of())
                : load(memory, rows, database.readLowPriority(session -> select(session, rows, withRequests)));
    }

    private static Uni<Map<Long, Grade>> load(MemoryAccount memory, List<Wanted> rows, Uni<List<Encoded>> read) {
        long readBytes = READ_COPIES * rows.stream().mapToLong(Wanted::bytes).sum();
        return memory.whileHolding(
                readBytes,
                MAX_WAIT,
                () -> read.call(found -> {
                            long total = found.stream()
                                    .mapToLong(Encoded::bytesToSend)
                                    .sum();
                            return memory.awaitAndKeep(Math.max(0, total - readBytes), MAX_WAIT);
                        })
                        .map(found -> found.stream().collect(Collectors.toMap(Encoded::id, Encoded::decode))));
    }

    private static Uni<List<Encoded>> select(Mutiny.StatelessSession session, List<Wanted> rows, boolean withRequests) {
        return session.createSelectionQuery(
                        "select id, trace" + (withRequests ? ", request" : "") + " from GradeRow where id in :ids",
                        Object[].class)
                .setParameter("ids", rows.stream().map(Wanted::id).toList())
                .getResultList()
                .map(found -> found.stream()
                        .map(row -> new Encoded((Long) row[0], wrap(row[1]), withRequests ? wrap(row[2]) : null))
                        .toList());
    }

    private static ByteString wrap(Object column) {
        return UnsafeByteOperations.unsafeWrap((byte[]) column);
    }
}
