package dev.venire.store.contracts;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A row of the {@code contract} table: a contract's protobuf bytes, by its hash. */
@Entity
@Table(name = "contract")
class ContractRow {
    @Id
    String hash = "";

    byte[] body = {};
}
