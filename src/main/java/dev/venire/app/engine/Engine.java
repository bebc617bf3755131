package dev.venire.app.engine;

import dev.venire.app.engine.scaling.ScalingMetrics;
import dev.venire.config.Configuration;
import dev.venire.grading.GradePipeline;
import dev.venire.grading.GroupGrader;
import dev.venire.grading.PairGrader;
import dev.venire.grading.Rejections;
import dev.venire.grading.StreamGrader;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.batch.BatchUpload;
import dev.venire.grading.contracts.ContractRegistry;
import dev.venire.grading.contracts.FolderContractRegistry;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.criteria.JuryRunner;
import dev.venire.grading.criteria.SpotChecks;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.grading.request.RequestValidator;
import dev.venire.store.Store;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import io.vertx.core.Vertx;
import java.util.Map;

/**
 * The composition root: it builds the {@link GradePipeline} and everything around it. Starting and closing it block.
 */
public final class Engine implements AutoCloseable {
    private final Persistence persistence;
    private final JudgePool judgePool;
    private final SpotChecks spotChecks;
    private final Admission admission;
    private final ContractRegistry contracts;
    private final ContractCatalog catalog;
    private final GradePipeline pipeline;
    private final GroupGrader groups;
    private final StreamGrader streams;
    private final PairGrader pairs;
    private final Persistence.BackgroundWork backgroundWork;
    private final ScalingMetrics scaling;

    /** An engine for a command: it has no database, and reports no metrics or spans. */
    public Engine(Vertx vertx, Setup setup) {
        this(
                vertx,
                setup,
                Persistence.NONE,
                new CompositeMeterRegistry(),
                TracerProvider.noop().get("venire"));
    }

    public Engine(Vertx vertx, Setup setup, Persistence persistence, MeterRegistry meters, Tracer tracer) {
        DroppedFailureLogger.install();
        Configuration configuration = setup.configuration();
        FolderContractRegistry folder = new FolderContractRegistry(setup.compiledContracts());
        GradeTelemetry telemetry = new GradeTelemetry(meters, tracer);
        this.persistence = persistence;
        this.judgePool = new JudgePool(vertx, setup, meters);
        this.spotChecks = new SpotChecks(configuration.policies().values(), meters);
        this.admission = new Admission(vertx, configuration, meters);
        this.contracts = persistence.contracts(folder);
        this.catalog = new ContractCatalog(folder, contracts, persistence);

        RequestValidator validator = new RequestValidator(configuration.policies(), contracts);
        JuryRunner juryRunner = new JuryRunner(vertx, judgePool.judges(), spotChecks, telemetry);
        GradeRecorder recorder = persistence.recorder(telemetry);
        Rejections rejections = new Rejections(recorder, telemetry);
        this.pipeline = new GradePipeline(vertx, contracts, validator, admission, juryRunner, recorder);
        this.groups = new GroupGrader(vertx, pipeline, validator, admission, rejections);
        this.streams = new StreamGrader(pipeline, admission, rejections);
        this.pairs = new PairGrader(vertx, pipeline, validator, juryRunner);

        this.backgroundWork = persistence.start(streams, admission);
        this.scaling = new ScalingMetrics(
                vertx, judgePool.providers(), admission, () -> backgroundWork.backlog(admission.count()), meters);
    }

    public GradePipeline pipeline() {
        return pipeline;
    }

    public GroupGrader groups() {
        return groups;
    }

    public StreamGrader streams() {
        return streams;
    }

    public PairGrader pairs() {
        return pairs;
    }

    public Admission admission() {
        return admission;
    }

    public ScalingMetrics scaling() {
        return scaling;
    }

    public ContractRegistry contracts() {
        return contracts;
    }

    public ContractCatalog catalog() {
        return catalog;
    }

    /** The judges by name, in the configuration's order. */
    public Map<String, Judge> judges() {
        return judgePool.judges();
    }

    public SpotChecks spotChecks() {
        return spotChecks;
    }

    /** Refuses the call with FAILED_PRECONDITION if there is no database. */
    public Store store() {
        return persistence.store();
    }

    public BatchUpload newBatchUpload(Caller caller, MemoryAccount memory) {
        return new BatchUpload(store(), memory, contracts, caller);
    }

    public Persistence.BackgroundWork backgroundWork() {
        return backgroundWork;
    }

    @Override
    public void close() {
        scaling.close();
        judgePool.close();
    }
}
