package dev.venire.store.contracts;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "contract")
class ContractRow {
    @Id
    String hash = "";

    byte[] body = {};
}
