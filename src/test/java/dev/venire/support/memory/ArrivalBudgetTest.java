package dev.venire.support.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ArrivalBudgetTest {
    @Test
    void whenPartsOfMessagesFillTheBudgetOneSenderMayFinishAndThenTheNext() {
        ArrivalBudget budget = new ArrivalBudget(100);
        ArrivalBudget.Sender first = budget.newSender();
        ArrivalBudget.Sender second = budget.newSender();
        AtomicInteger woken = new AtomicInteger();
        first.add(101);
        second.add(101);

        assertThat(first.hasRoom()).isTrue();
        assertThat(second.hasRoomOrElseCall(woken::incrementAndGet)).isFalse();
        assertThat(budget.newSender().hasRoom()).isTrue();

        first.close();
        assertThat(woken).hasValue(1);
        assertThat(second.hasRoom()).isTrue();
    }
}
