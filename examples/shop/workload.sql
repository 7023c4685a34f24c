-- What the shop's application runs. `weight` is executions an hour.

-- name: order history
-- weight: 9000
SELECT id, status, total, placed_at FROM orders WHERE customer_id = 7000 ORDER BY placed_at DESC LIMIT 20;

-- name: order lines
-- weight: 6000
SELECT p.name, i.quantity, i.unit_price
FROM order_items i JOIN products p ON p.id = i.product_id
WHERE i.order_id = 4242;

-- name: category page
-- weight: 12000
SELECT id, name, price FROM products WHERE category_id = 3 ORDER BY price LIMIT 24;

-- name: newest reviews
-- weight: 800
SELECT id, product_id, rating FROM reviews ORDER BY written_on DESC LIMIT 10;

-- name: coupon uses
-- weight: 400
SELECT COUNT(*), SUM(total) FROM orders WHERE coupon LIKE 'TI%';

-- name: caller lookup
-- weight: 60
SELECT id, first_name, last_name FROM customers WHERE phone = 5551234567;

-- name: kiosk sales
-- weight: 120
SELECT id, total FROM orders WHERE channel = 'kiosk' AND total > 2000 ORDER BY total DESC;

-- name: sold out
-- weight: 200
SELECT p.sku, s.warehouse_id FROM stock s JOIN products p ON p.id = s.product_id WHERE s.on_hand = 0;

-- name: shipped today
-- weight: 30
SELECT warehouse_id, COUNT(*) FROM orders WHERE shipped_on = '2024-06-03' GROUP BY warehouse_id;

-- name: mark paid
-- weight: 1500
UPDATE orders SET status = 'paid' WHERE id = 4242;
