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

/**
 * Sends the rows to a server as one batch. If a run is killed, the next finds the same batch instead of starting
 * another.
 */
final class RemoteBackend implements GradingBackend {
    private final RemoteServer server;
    private final Path out;
    private final Map<String, String> hashesByName = new HashMap<>();
    private final Cache<String, Contract> contractsByHash =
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
                        .hashString(server.baseUrl() + digest(row.value()), UTF_8)
                        .toString()
                        .substring(0, 32));
    }

    /** Rows that could not be parsed are rejected here, where their file and line are known, and are not sent. */
    @Override
    public void grade(List<Row<GradeRequest>> rows, ProgressBar progress, Consumer<Grade> listener) {
        List<Integer> sentIndexes = new ArrayList<>();
        BatchResumeFile resumeFile = new BatchResumeFile(out.resolve(".batch"));
        Hasher requestId = Hashing.sha256().newHasher().putString(resumeFile.nonce(), UTF_8);
        for (int index = 0; index < rows.size(); index++) {
            Row<GradeRequest> row = rows.get(index);
            if (row.problem() == null) {
                sentIndexes.add(index);
                requestId.putString(digest(row.value()), UTF_8);
            } else {
                listener.accept(
                        Rejections.gradeOf(row, row.problem()).setIndex(index).build());
            }
        }
        if (sentIndexes.isEmpty()) {
            resumeFile.earlierBatchId().ifPresent(this::cancelEarlierBatch);
            resumeFile.delete();
            return;
        }
        RemoteBatch batch = new RemoteBatch(
                server,
                requestId.hash().toString(),
                sentIndexes.size(),
                () -> sentIndexes.stream().map(rows::get).map(Row::value));
        resumeFile.earlierBatchId().filter(id -> !id.equals(batch.id())).ifPresent(this::cancelEarlierBatch);
        Batch finished = await(batch, resumeFile, done -> progress.update(done + rows.size() - sentIndexes.size()));
        batch.forEachResult(grade -> listener.accept(atRow(grade, sentIndexes.get(grade.getIndex()), rows)));
        resumeFile.delete();
        if (finished.getPending() > 0) {
            throw new InvalidInputException(
                    server.baseUrl(),
                    "batch " + batch.id()
                            + " was cancelled; its grades so far are kept, and another run grades the rest");
        }
    }

    @Override
    public Contract contractOf(Grade grade) {
        return grade.getContractHash().isEmpty()
                ? Contract.getDefaultInstance()
                : requireNonNull(contractsByHash.get(
                        grade.getContractHash(), hash -> server.contract(hash).getContract()));
    }

    /**
     * Waits for the batch. A user who stops the command meanwhile is warned that the server is still spending money.
     */
    private Batch await(RemoteBatch batch, BatchResumeFile resumeFile, IntConsumer listener) {
        Thread warningHook = new Thread(
                () -> Diagnostics.warn("batch " + batch.id() + " goes on; run again for its grades, or POST to "
                        + server.baseUrl() + "/v1/batches/" + batch.id() + "/cancel"));
        Runtime.getRuntime().addShutdownHook(warningHook);
        resumeFile.saveBatchId(batch.id());
        Batch finished = batch.await(listener);
        Runtime.getRuntime().removeShutdownHook(warningHook);
        return finished;
    }

    /** Cancels a killed run's batch. The rows have changed since it was sent, so nobody will read its grades. */
    private void cancelEarlierBatch(String batchId) {
        try {
            server.cancel(batchId);
        } catch (InvalidInputException e) {
            Diagnostics.warn("an earlier run's batch " + batchId + " could not be cancelled: " + e.getMessage());
        }
    }

    /**
     * Replaces a grade's index in the batch with that of its row, and puts the row's file and line before a rejection.
     */
    private static Grade atRow(Grade grade, int index, List<Row<GradeRequest>> rows) {
        Grade.Builder builder = grade.toBuilder().setIndex(index);
        if (grade.getStatus() == Grade.Status.REJECTED) {
            builder.getFailureBuilder()
                    .setMessage(
                            rows.get(index).origin() + ": " + grade.getFailure().getMessage());
        }
        return builder.build();
    }

    private String digest(GradeRequest request) {
        return Fingerprints.of(request, CompiledContract.hashOf(request.getContract()))
                + (request.getContractName().isEmpty()
                        ? ""
                        : hashesByName.computeIfAbsent(request.getContractName(), this::lookUpHash));
    }

    /**
     * Looks up the hash of a named contract, since the name may have moved to another contract after an earlier run. A
     * name that the server does not know is left for the server to reject.
     */
    private String lookUpHash(String name) {
        try {
            return server.contract(name).getHash();
        } catch (InvalidInputException unknown) {
            return "";
        }
    }
}
