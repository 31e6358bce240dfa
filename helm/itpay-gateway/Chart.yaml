apiVersion: v2
name: itpay-gateway
description: Takes a QR-wallet payment and delivers the digital goods, once, with proof.
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: '>=1.30.0-0'
