// Nest on Fastify with one route, Nest's own validation, and nothing else.
import 'reflect-metadata';
import { Body, Controller, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { IsIn, IsInt, IsString, Min } from 'class-validator';

class Order {
  @IsString()
  payment_intent_id!: string;

  @IsIn(['signed_url', 'encrypted_payload'])
  type!: string;

  @IsInt()
  @Min(1)
  ttl_seconds!: number;
}

@Controller()
class OrdersController {
  @Post('orders')
  echo(@Body() order: Order): Order {
    return order;
  }
}

@Module({ controllers: [OrdersController] })
class BareModule {}

const app = await NestFactory.create(BareModule, new FastifyAdapter(), { logger: false });
app.useGlobalPipes(new ValidationPipe());
await app.listen(Number(process.argv[2]), '127.0.0.1');
console.log('listening');
