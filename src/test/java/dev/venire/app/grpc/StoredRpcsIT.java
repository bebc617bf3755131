package dev.venire.app.grpc;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.venire.testing.Fixtures;
import dev.venire.testing.ReportPage;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.v1.Batch;
import dev.venire.v1.BatchRequest;
import dev.venire.v1.BatchServiceGrpc;
import dev.venire.v1.Contract;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.GetContractRequest;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.ListBatchResultsRequest;
import dev.venire.v1.ListBatchesRequest;
import dev.venire.v1.ListContractsRequest;
import dev.venire.v1.ListGradesRequest;
import dev.venire.v1.MutinyBatchServiceGrpc;
import dev.venire.v1.NamedContract;
import dev.venire.v1.RegisterContractRequest;
import dev.venire.v1.StreamBatchResultsRequest;
import io.smallrye.mutiny.Multi;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The RPCs of contracts, batches and stored grades over gRPC. Their rules are tested over REST, beside the stores. */
class StoredRpcsIT extends SharedServerTestBase {
    private final ContractServiceGrpc.ContractServiceBlockingStub contracts =
            ContractServiceGrpc.newBlockingStub(server.channel());
    private final BatchServiceGrpc.BatchServiceBlockingStub batches =
            BatchServiceGrpc.newBlockingStub(server.channel());
    private final GradingServiceGrpc.GradingServiceBlockingStub grading =
            GradingServiceGrpc.newBlockingStub(server.channel());

    @Test
    void aRegisteredContractIsFoundAndListed() {
        NamedContract registered = register("over-grpc");

        assertThat(contracts.getContract(
                        GetContractRequest.newBuilder().setName("over-grpc").build()))
                .isEqualTo(registered);
        assertThat(contracts
                        .listContracts(ListContractsRequest.getDefaultInstance())
                        .getContractsList())
                .extracting(NamedContract::getName, NamedContract::getHash)
                .contains(tuple("over-grpc", registered.getHash()));
    }

    @Test
    void aBatchRunsUnderARegisteredContractAndEveryRpcGivesItsGrade() throws Exception {
        register("batched");
        long before = Instant.now().getEpochSecond();
        String id = upload(Fixtures.parse("{'request_id':'item','contract_name':'batched','submission':{'text':'5'}}"));

        Grade grade = batches.streamBatchResults(
                        StreamBatchResultsRequest.newBuilder().setId(id).build())
                .next();

        ListGradesRequest ofBatch =
                ListGradesRequest.newBuilder().setBatchId(id).build();
        assertThat(grade.getScore()).isEqualTo(0.5);
        assertThat(grade.getCreateTime().getSeconds())
                .isBetween(before, Instant.now().getEpochSecond());
        assertThat(List.of(
                        batches.listBatchResults(ListBatchResultsRequest.newBuilder()
                                        .setId(id)
                                        .build())
                                .getGrades(0),
                        grading.getGrade(GetGradeRequest.newBuilder()
                                .setBatchId(id)
                                .setRequestId("item")
                                .build()),
                        grading.listGrades(ofBatch).getGrades(0),
                        grading.exportGrades(ofBatch).next()))
                .extracting(Grade::getCriteriaList)
                .containsOnly(grade.getCriteriaList());
        assertThat(batches.listBatches(ListBatchesRequest.getDefaultInstance()).getBatchesList())
                .extracting(Batch::getId)
                .contains(id);
        assertThat(new ReportPage(server.get("/v1/reports/grades/item?batch_id=" + id)
                                .body())
                        .grades()
                        .at("/0/score")
                        .asDouble())
                .isEqualTo(0.5);
    }

    @Test
    void aCancelledBatchCanBeRetried() {
        CompletableFuture<Void> cancelled = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(cancelled));
        BatchRequest batch = BatchRequest.newBuilder()
                .setId(upload(request("", "cancelled over gRPC")))
                .build();

        assertThat(batches.cancelBatch(batch).getState()).isEqualTo(Batch.State.CANCELLED);
        cancelled.complete(null);
        batches.retryBatch(batch);

        eventually(() -> assertThat(batches.getBatch(batch))
                .extracting(Batch::getState, Batch::getGraded)
                .containsExactly(Batch.State.DONE, 1));
    }

    private NamedContract register(String name) {
        return contracts.registerContract(RegisterContractRequest.newBuilder()
                .setName(name)
                .setContract(Fixtures.parse(
                        "{'criteria':[{'id':'a','regex':{'pattern':'^4'}},{'id':'b','requirement':'Is sure.'}]}",
                        Contract.getDefaultInstance()))
                .build());
    }

    private static String upload(GradeRequest request) {
        return MutinyBatchServiceGrpc.newMutinyStub(server.channel())
                .createBatch(Multi.createFrom()
                        .item(CreateBatchRequest.newBuilder()
                                .addRequests(request)
                                .build()))
                .await()
                .atMost(TIMEOUT)
                .getId();
    }
}
