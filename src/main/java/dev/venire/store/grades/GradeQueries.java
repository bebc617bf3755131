package dev.venire.store.grades;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.Paging;
import dev.venire.store.grades.GradeLoader.Wanted;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.support.json.Timestamps;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.ListGradesRequest;
import dev.venire.v1.ListGradesResponse;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.reactive.mutiny.Mutiny;

/** Gets, lists and exports stored grades. A caller sees only its own. */
public final class GradeQueries {

    private final Database database;
    private final GradeLoader loader;

    public GradeQueries(Database database) {
        this.database = database;
        this.loader = new GradeLoader(database);
    }

    public Uni<Grade> get(Caller caller, MemoryAccount memory, GetGradeRequest request) {
        // The query sorts rejected requests last, so one that reused an id does not hide the real attempts.
        return database.read(session -> session.createNamedQuery(GradeRow.ATTEMPTS, Object[].class)
                        .setParameter("owner", caller.owner())
                        .setParameter("id", Columns.text(request.getRequestId()))
                        .setParameter("batch", Columns.text(request.getBatchId()))
                        .setParameter("index", request.hasIndex() ? request.getIndex() : RequestKey.NO_GROUP)
                        .setParameter("attempt", request.getAttempt())
                        .setMaxResults(1)
                        .getSingleResultOrNull())
                .onItem()
                .ifNotNull()
                .transformToUni(row -> loader.loadOne(memory, wanted(row)).map(found -> found.get((Long) row[0])))
                .onItem()
                .ifNull()
                .failWith(() -> new RefusedException(
                        RefusedException.Reason.NOT_FOUND,
                        "this key has no grade " + InvalidInputException.quote(request.getRequestId())
                                + "; one of a group needs its index, and one of a batch its batch_id"));
    }

    public Uni<ListGradesResponse> list(Caller caller, MemoryAccount memory, ListGradesRequest request) {
        return page(caller, memory, request, false);
    }

    public Multi<Grade> export(Caller caller, MemoryAccount memory, ListGradesRequest request) {
        return Multi.createBy()
                .repeating()
                .uni(
                        () -> request.toBuilder().setPageSize(Paging.MAX_ROWS),
                        next -> page(caller, memory, next.build(), true)
                                .invoke(page -> next.setPageToken(page.getNextPageToken())))
                .whilst(page -> !page.getNextPageToken().isEmpty())
                .onItem()
                .transformToMultiAndConcatenate(page -> Multi.createFrom().iterable(page.getGradesList()));
    }

    public GradeLoader loader() {
        return loader;
    }

    /** Reads the rows' sizes first, so that a page of large grades can be cut short before it fills the heap. */
    private Uni<ListGradesResponse> page(
            Caller caller, MemoryAccount memory, ListGradesRequest request, boolean withRequests) {
        int size = Paging.size(request.getPageSize());
        Map<String, Object> filters = filters(caller, request);
        return database.readLowPriority(session -> sizes(session, filters, withRequests, size + 1))
                .chain(sizes -> {
                    List<Wanted> onPage = Paging.trimToPage(sizes, size, Wanted::bytes);
                    String token = onPage.size() < sizes.size()
                            ? Paging.token(onPage.get(onPage.size() - 1).id())
                            : "";
                    return loader.loadPage(memory, onPage, withRequests)
                            .map(found -> ListGradesResponse.newBuilder()
                                    .addAllGrades(onPage.stream()
                                            .map(row -> found.get(row.id()))
                                            .filter(Objects::nonNull)
                                            .toList())
                                    .setNextPageToken(token)
                                    .build());
                });
    }

    private static Uni<List<Wanted>> sizes(
            Mutiny.StatelessSession session, Map<String, Object> filters, boolean withRequests, int count) {
        Mutiny.SelectionQuery<Object[]> query = session.createSelectionQuery(
                "select id, traceSize" + (withRequests ? " + requestSize" : "") + " from GradeRow where "
                        + String.join(" and ", filters.keySet()) + " order by id desc",
                Object[].class);
        filters.forEach(
                (condition, value) -> query.setParameter(condition.substring(condition.indexOf(':') + 1), value));
        return query.setMaxResults(count)
                .getResultList()
                .map(rows -> rows.stream().map(GradeQueries::wanted).toList());
    }

    private static Wanted wanted(Object[] idAndSize) {
        return new Wanted((Long) idAndSize[0], (Integer) idAndSize[1]);
    }

    /** The query's conditions, each of which ends in a named parameter, mapped to the values of those parameters. */
    private static Map<String, Object> filters(Caller caller, ListGradesRequest request) {
        Map<String, Object> filters = new LinkedHashMap<>();
        filters.put("owner = :owner", caller.owner());
        filters.put("id < :before", Paging.numericKey(request.getPageToken(), Long.MAX_VALUE));
        if (!request.getBatchId().isEmpty()) {
            filters.put("batchId <> '' and batchId = :batch", Columns.text(request.getBatchId()));
        }
        if (!request.getContract().isEmpty()) {
            filters.put(
                    CompiledContract.isHash(request.getContract())
                            ? "contractHash = :hash"
                            : "contractName <> '' and contractName = :name",
                    Columns.text(request.getContract()));
        }
        if (request.getStatusValue() != 0) {
            filters.put("status = :status", request.getStatus().name());
        }
        if (request.hasEscalated()) {
            filters.put("escalated = :escalated", request.getEscalated());
        }
        if (request.hasStartTime()) {
            filters.put(
                    "createdAt >= :since",
                    Fields.read("start_time", () -> Timestamps.instantOf(request.getStartTime())));
        }
        if (request.hasEndTime()) {
            filters.put(
                    "createdAt < :until", Fields.read("end_time", () -> Timestamps.instantOf(request.getEndTime())));
        }
        return filters;
    }
}
