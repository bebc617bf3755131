package dev.venire.app.cli.grade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ProgressBar;
import dev.venire.app.remote.BatchResumeFile;
import dev.venire.app.remote.RemoteBatch;
import dev.venire.app.remote.RemoteServer;
import dev.venire.grading.Rejections;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.grades.Fingerprints;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Batch;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** Has a server grade the rows as one batch. A run that was killed finds its batch again, instead of starting another. */
final class RemoteBackend implements GradingBackend {
    private final RemoteServer server;
    private final Path out;
    private final Map<String, String> hashesByName = new HashMap<>();
    private final Cache<String, Contract> contracts =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(100).build();

    RemoteBackend(RemoteServer server, Path out) {
        this.server = server;
        this.out = out;
    }

    @Override
    public Optional<InvalidInputException> problemWith(Row<GradeRequest> row) {
        return Optional.ofNullable(row.problem()).map(row::locate);
    }

    @Override
    public Optional<String> fingerprint(Row<GradeRequest> row) {
        return row.problem() != null
                ? Optional.empty()
                : Optional.of(Hashing.sha256()
                        .hashString(server.base() + digest(row.value()), UTF_8)
                        .toString()
                        .substring(0, 32));
    }

    /** Rows that could not be read are answered here, where their file and line are known. */
    @Override
    public void grade(List<Row<GradeRequest>> rows, ProgressBar progress, Consumer<Grade> listener) {
        List<Integer> sent = new ArrayList<>();
        BatchResumeFile ticket = new BatchResumeFile(out.resolve(".batch"));
        Hasher requestId = Hashing.sha256().newHasher().putString(ticket.word(), UTF_8);
        for (int index = 0; index < rows.size(); index++) {
            Row<GradeRequest> row = rows.get(index);
            if (row.problem() == null) {
                sent.add(index);
                requestId.putString(digest(row.value()), UTF_8);
            } else {
                listener.accept(
                        DryRun.rejection(row, row.problem()).setIndex(index).build());
            }
        }
        if (sent.isEmpty()) {
            ticket.earlierBatch().ifPresent(this::abandon);
            ticket.discard();
            return;
        }
        RemoteBatch batch = new RemoteBatch(
                server,
                requestId.hash().toString(),
                sent.size(),
                () -> sent.stream().map(rows::get).map(Row::value));
        ticket.earlierBatch().filter(id -> !id.equals(batch.id())).ifPresent(this::abandon);
        Batch ended = await(batch, ticket, done -> progress.reach(done + rows.size() - sent.size()));
        batch.forEachResult(grade -> listener.accept(atRow(grade, sent.get(grade.getIndex()), rows)));
        ticket.discard();
        if (ended.getPending() > 0) {
            throw new InvalidInputException(
                    server.base(),
                    "batch " + batch.id()
                            + " was cancelled; its grades so far are kept, and another run grades the rest");
        }
    }

    @Override
    public Contract contractOf(Grade grade) {
        return grade.getContractHash().isEmpty()
                ? Contract.getDefaultInstance()
                : requireNonNull(contracts.get(
                        grade.getContractHash(), hash -> server.contract(hash).getContract()));
    }

    /** Whoever stops the command is told that the spending has not stopped. */
    private Batch await(RemoteBatch batch, BatchResumeFile ticket, IntConsumer listener) {
        Thread notice = new Thread(
                () -> Diagnostics.warn("batch " + batch.id() + " goes on; run again for its grades, or POST to "
                        + server.base() + "/v1/batches/" + batch.id() + "/cancel"));
        Runtime.getRuntime().addShutdownHook(notice);
        ticket.note(batch.id());
        Batch ended = batch.await(listener);
        Runtime.getRuntime().removeShutdownHook(notice);
        return ended;
    }

    /** The rows have changed since a killed run sent this batch, and nobody will read its grades. */
    private void abandon(String batchId) {
        try {
            server.cancel(batchId);
        } catch (InvalidInputException e) {
            Diagnostics.warn("an earlier run's batch " + batchId + " could not be cancelled: " + e.getMessage());
        }
    }

    private static Grade atRow(Grade grade, int index, List<Row<GradeRequest>> rows) {
        Grade.Builder placed = grade.toBuilder().setIndex(index);
        if (grade.getStatus() == Grade.Status.REJECTED) {
            placed.getFailureBuilder()
                    .setMessage(
                            rows.get(index).origin() + ": " + grade.getFailure().getMessage());
        }
        return placed.build();
    }

    private String digest(GradeRequest request) {
        return Fingerprints.of(request, CompiledContract.hashOf(request.getContract()))
                + (request.getContractName().isEmpty()
                        ? ""
                        : hashesByName.computeIfAbsent(request.getContractName(), this::hashNamed));
    }

    /** A name may have moved to another contract. One that the server lacks is left for it to reject. */
    private String hashNamed(String name) {
        try {
            return server.contract(name).getHash();
        } catch (InvalidInputException unknown) {
            return "";
        }
    }
}
