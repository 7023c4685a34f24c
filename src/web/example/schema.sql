CREATE TABLE customers (
  id int unsigned NOT NULL AUTO_INCREMENT,
  email varchar(120) NOT NULL,
  name varchar(80) NOT NULL,
  country char(2) NOT NULL,
  phone varchar(20),
  PRIMARY KEY (id),
  UNIQUE KEY uq_email (email),
  KEY ix_phone (phone)
);

CREATE TABLE products (
  id int unsigned NOT NULL AUTO_INCREMENT,
  sku varchar(24) NOT NULL,
  name varchar(120) NOT NULL,
  price decimal(10,2) NOT NULL,
  PRIMARY KEY (id),
  UNIQUE KEY uq_sku (sku)
);

CREATE TABLE orders (
  id bigint unsigned NOT NULL AUTO_INCREMENT,
  customer_id int unsigned NOT NULL,
  status varchar(12) NOT NULL,
  coupon varchar(16),
  total decimal(10,2) NOT NULL,
  placed_at datetime NOT NULL,
  PRIMARY KEY (id),
  KEY ix_customer (customer_id),
  KEY ix_placed (placed_at),
  FOREIGN KEY (customer_id) REFERENCES customers (id)
);

CREATE TABLE order_items (
  order_id bigint unsigned NOT NULL,
  line tinyint unsigned NOT NULL,
  product_id int unsigned NOT NULL,
  quantity smallint NOT NULL,
  price decimal(10,2) NOT NULL,
  PRIMARY KEY (order_id, line),
  KEY ix_product (product_id),
  FOREIGN KEY (order_id) REFERENCES orders (id),
  FOREIGN KEY (product_id) REFERENCES products (id)
);
