package dev.venire.store.contracts;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A row of the {@code contract_name} table: a registered name, and the hash that it points at. */
@Entity
@Table(name = "contract_name")
class ContractNameRow {
    @Id
    String name = "";

    String hash = "";
}
