package dev.venire.store.batches;

import com.google.common.primitives.Ints;
import dev.venire.store.database.Database;
import dev.venire.store.database.Paging;
import dev.venire.store.grades.GradeLoader.Wanted;
import dev.venire.store.grades.GradeQueries;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.input.RefusedException;
import dev.venire.v1.Batch;
import dev.venire.v1.Grade;
import dev.venire.v1.ListBatchResultsRequest;
import dev.venire.v1.ListGradesResponse;
import dev.venire.v1.StreamBatchResultsRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.sqlclient.Row;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;

/** Reads the result of each of a batch's items, in the order of the upload. */
public final class BatchResults {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    /** A page of grades, and the index at which the next page starts, if there is one. */
    private record Page(List<Grade> grades, OptionalInt next) {}

    private final Database database;
    private final BatchStore batches;
    private final GradeQueries grades;

    public BatchResults(Database database, BatchStore batches, GradeQueries grades) {
        this.database = database;
        this.batches = batches;
        this.grades = grades;
    }

    public Uni<ListGradesResponse> list(Caller caller, MemoryAccount memory, ListBatchResultsRequest request) {
        int size = Paging.size(request.getPageSize());
        int start = Ints.saturatedCast(Paging.numericKey(request.getPageToken(), 0));
        return batches.get(caller, request.getId())
                .chain(batch -> page(memory, batch, start, size, false, false))
                .map(page -> ListGradesResponse.newBuilder()
                        .addAllGrades(page.grades())
                        .setNextPageToken(
                                page.next().isPresent()
                                        ? Paging.token(page.next().getAsInt())
                                        : "")
                        .build());
    }

    /**
     * Waits for each item while the batch runs, so a stream that completes has every result that the batch will have.
     */
    public Multi<Grade> stream(Caller caller, MemoryAccount memory, StreamBatchResultsRequest request) {
        return Multi.createBy()
                .repeating()
                .uni(
                        () -> new AtomicInteger(request.getStartIndex()),
                        start -> nextPage(caller, memory, request.getId(), start))
                .whilst(page -> page.next().isPresent())
                .onItem()
                .transformToMultiAndConcatenate(page -> Multi.createFrom().iterable(page.grades()));
    }

    /** The results of the items that have finished, each with its request. */
    public Multi<Grade> finishedSoFar(MemoryAccount memory, Batch batch) {
        return Multi.createBy()
                .repeating()
                .uni(
                        AtomicInteger::new,
                        start -> page(memory, batch, start.get(), Paging.MAX_ROWS, false, true)
                                .invoke(page -> page.next().ifPresent(start::set)))
                .whilst(page -> page.next().isPresent())
                .onItem()
                .transformToMultiAndConcatenate(page -> Multi.createFrom().iterable(page.grades()));
    }

    private Uni<Page> nextPage(Caller caller, MemoryAccount memory, String id, AtomicInteger start) {
        return batches.get(caller, id)
                .chain(batch -> page(
                        memory, batch, start.get(), Paging.MAX_ROWS, batch.getState() != Batch.State.CANCELLED, false))
                .invoke(page -> page.next().ifPresent(start::set))
                .call(page -> page.grades().isEmpty() && page.next().isPresent()
                        ? Uni.createFrom().voidItem().onItem().delayIt().by(POLL_INTERVAL)
                        : Uni.createFrom().voidItem());
    }

    /** Reads one page, which either stops before the first pending item or skips pending items. */
    private Uni<Page> page(
            MemoryAccount memory, Batch batch, int start, int size, boolean stopAtPending, boolean withRequests) {
        return database.execute("""
                select place, grade_id, coalesce(trace_size + $5 * request_size, 0) as bytes
                from batch_item left join grade on grade.id = grade_id
                where batch_item.batch_id = $1 and place >= $2 and ($3 or grade_id is not null)
                order by place limit $4""", batch.getId(), start, stopAtPending, (long) size + 1, withRequests ? 1 : 0)
                .chain(rows -> {
                    List<Row> finished = rows.stream()
                            .takeWhile(row -> row.getLong("grade_id") != null)
                            .toList();
                    List<Row> onPage = Paging.trimToPage(finished, size, row -> row.getInteger("bytes"));
                    OptionalInt next = onPage.size() < rows.size()
                            ? OptionalInt.of(rows.get(onPage.size()).getInteger("place"))
                            : OptionalInt.empty();
                    return gradesOf(memory, batch, onPage, withRequests).map(found -> new Page(found, next));
                });
    }

    private Uni<List<Grade>> gradesOf(MemoryAccount memory, Batch batch, List<Row> items, boolean withRequests) {
        List<Wanted> rows = items.stream()
                .map(item -> new Wanted(item.getLong("grade_id"), item.getInteger("bytes")))
                .toList();
        return grades.loader()
                .loadPage(memory, rows, withRequests)
                .map(byId -> items.stream()
                        .map(item -> Optional.ofNullable(byId.get(item.getLong("grade_id")))
                                .orElseThrow(() -> RefusedException.notFound("batch", batch.getId()))
                                .toBuilder()
                                .setIndex(item.getInteger("place"))
                                .build())
                        .toList());
    }
}
