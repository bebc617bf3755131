package dev.venire.app.grpc;

import dev.venire.app.engine.ContractCatalog;
import dev.venire.app.engine.Engine;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.GetContractRequest;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.ImportContractsResponse;
import dev.venire.v1.ListContractsRequest;
import dev.venire.v1.ListContractsResponse;
import dev.venire.v1.NamedContract;
import dev.venire.v1.RegisterContractRequest;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;
import io.quarkus.grpc.RegisterInterceptor;

/** The service {@code venire.v1.ContractService}. */
@GrpcService
@RegisterInterceptor(GrpcRequestInterceptor.class)
public class GrpcContractService extends ContractServiceGrpc.ContractServiceImplBase {
    private final ContractCatalog catalog;

    GrpcContractService(Engine engine) {
        this.catalog = engine.catalog();
    }

    @Override
    public void importContracts(ImportContractsRequest request, StreamObserver<ImportContractsResponse> response) {
        GrpcCall.current(response).replyOnce((caller, memory) -> catalog.importFiles(memory, request));
    }

    @Override
    public void registerContract(RegisterContractRequest request, StreamObserver<NamedContract> response) {
        GrpcCall.current(response).replyOnce((caller, memory) -> catalog.register(request));
    }

    @Override
    public void getContract(GetContractRequest request, StreamObserver<NamedContract> response) {
        GrpcCall.current(response).replyOnce((caller, memory) -> catalog.get(memory, request));
    }

    @Override
    public void listContracts(ListContractsRequest request, StreamObserver<ListContractsResponse> response) {
        GrpcCall.current(response).replyOnce((caller, memory) -> catalog.list(request));
    }
}
