package dev.venire.app.rest;

import dev.venire.app.engine.Engine;
import dev.venire.grading.Grader;
import dev.venire.offline.formats.UploadedFiles;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.GetContractRequest;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.ImportContractsResponse;
import dev.venire.v1.ListContractsRequest;
import dev.venire.v1.ListContractsResponse;
import dev.venire.v1.NamedContract;
import dev.venire.v1.RegisterContractRequest;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** {@code venire.v1.ContractService}, and its REST twins. All keys share the same contracts. */
@Singleton
final class ContractRoutes {
    /** Files grow several times over as they are parsed. */
    private static final int GROWTH = 8;

    private final Grader grader;

    ContractRoutes(Engine engine) {
        this.grader = engine.grader();
    }

    void addRoutes(@Observes Routes routes) {
        routes.answer("POST /v1/contracts/import", ContractServiceGrpc.getImportContractsMethod(), this::read);
        routes.answer("POST /v1/contracts", ContractServiceGrpc.getRegisterContractMethod(), this::register);
        routes.answer("GET /v1/contracts", ContractServiceGrpc.getListContractsMethod(), this::list);
        routes.answer("GET /v1/contracts/{name}", ContractServiceGrpc.getGetContractMethod(), this::get);
    }

    private Uni<ImportContractsResponse> read(Caller caller, ImportContractsRequest request) {
        return Uni.createFrom()
                .item(() -> {
                    try (WeightedSemaphore.Permit admitted =
                            grader.admission().acquireOrThrow(1, (long) GROWTH * request.getSerializedSize())) {
                        return UploadedFiles.read(request);
                    }
                })
                .runSubscriptionOn(Infrastructure.getDefaultWorkerPool());
    }

    private Uni<NamedContract> register(Caller caller, RegisterContractRequest request) {
        return grader.library().register(request);
    }

    private Uni<NamedContract> get(Caller caller, GetContractRequest request) {
        return grader.library().get(request.getName());
    }

    private Uni<ListContractsResponse> list(Caller caller, ListContractsRequest request) {
        return grader.library().list(request);
    }
}
