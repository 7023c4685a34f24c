-- What did the spring coupon sell?
SELECT p.name,
       SUM(i.quantity * i.price) AS revenue
FROM orders o
JOIN order_items i ON i.order_id = o.id
JOIN products p ON p.id = i.product_id
WHERE o.coupon = 'SPRING24'
  AND o.placed_at >= '2024-03-01'
GROUP BY p.id
ORDER BY revenue DESC
LIMIT 20;
